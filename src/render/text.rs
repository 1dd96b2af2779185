//! A document as plain Unicode text.

use unicode_width::UnicodeWidthStr;

use crate::document::{Atom, Block, Inline, Math, Table};

const LINE_WIDTH: usize = 100;

pub fn render(blocks: &[Block]) -> String {
    render_within(blocks, LINE_WIDTH)
}

/// As `render`, with paragraphs broken to fit a narrow `width`. Tables and equations may not fit.
pub fn render_within(blocks: &[Block], width: usize) -> String {
    blocks.iter().map(|each| block(each, width.min(LINE_WIDTH))).collect::<Vec<_>>().join("\n\n")
}

fn block(block: &Block, width: usize) -> String {
    match block {
        Block::Heading(level, text) => format!("{} {}", "#".repeat(*level), inlines(text, ' ')),
        Block::Paragraph(text) => wrapped(&inlines(text, '\u{a0}'), width),
        Block::Equations(lines) => equations(lines),
        Block::Table(table) | Block::Beside(table, _) | Block::Instead(table, _) => {
            self::table(table)
        }
        Block::Figure(figure) => figure.text.clone(),
        Block::List(first, items) => {
            let item = |(blocks, index): (&Vec<Block>, u64)| {
                let marker = first.map_or("- ".into(), |first| format!("{}. ", first + index));
                prefixed(
                    &render_within(blocks, width.saturating_sub(marker.len())),
                    &marker,
                    &" ".repeat(marker.len()),
                )
            };
            items.iter().zip(0..).map(item).collect::<Vec<_>>().join("\n")
        }
        Block::Quote(inner) => prefixed(&render_within(inner, width.saturating_sub(2)), "> ", "> "),
        Block::Code(code) => prefixed(code, "    ", "    "),
        Block::Rule => "─".repeat(40),
    }
}

/// `text` with `first` before its first line and `rest` before the others.
pub(super) fn prefixed(text: &str, first: &str, rest: &str) -> String {
    let lines = text
        .split('\n')
        .enumerate()
        .map(|(index, line)| format!("{}{line}", if index == 0 { first } else { rest }));
    lines.map(|line| line.trim_end().to_string()).collect::<Vec<_>>().join("\n")
}

/// `space` is what the spaces in a formula become.
fn inlines(text: &[Inline], space: char) -> String {
    let piece = |inline: &Inline| match inline {
        Inline::Text(text) => text.clone(),
        Inline::Math(math) => Some(math.to_string())
            .filter(|text| text.len() < 80)
            .map_or_else(|| math.to_string(), |text| text.replace(' ', &space.to_string())),
        Inline::Emphasis(inner) => format!("*{}*", inlines(inner, space)),
        Inline::Strong(inner) => inlines(inner, space),
        Inline::Code(code) => format!("`{code}`"),
        Inline::Link(address, inner) => format!("{} ({address})", inlines(inner, space)),
        Inline::Break => "\n".into(),
    };
    text.iter().map(piece).collect()
}

/// Lines that are too long are broken at spaces, but not at the no-break ones of a formula.
fn wrapped(text: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for written in text.trim_matches('\n').split('\n') {
        let first = lines.len();
        for word in written.split(' ') {
            match lines[first..].last_mut() {
                Some(line) if line.width() + word.width() < width => line.extend([" ", word]),
                _ => lines.push(word.into()),
            }
        }
    }
    lines.join("\n").replace('\u{a0}', " ")
}

fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}

/// One line, or one for each case of a definition by cases.
fn equation([left, right]: &[Math; 2]) -> Vec<[String; 2]> {
    let [before @ .., Atom::Sign('{'), Atom::Rows(rows)] = &right.0[..] else {
        return vec![[left.to_string(), right.to_string()]];
    };
    let before = Math(before.to_vec()).to_string();
    let value = |row: &Vec<Math>| row.first().map(Math::to_string).unwrap_or_default();
    let width = rows.iter().map(|row| value(row).width()).max().unwrap_or(0);
    let line = |(index, row): (usize, &Vec<Math>)| {
        let (left, before, brace) = match index {
            0 => (left.to_string(), before.clone(), '⎧'),
            _ => (
                String::new(),
                padding("", before.width()),
                if index + 1 == rows.len() { '⎩' } else { '⎪' },
            ),
        };
        let rest: Vec<String> = row.iter().skip(1).map(Math::to_string).collect();
        [
            left,
            format!(
                "{before} {brace} {}{} {}",
                value(row),
                padding(&value(row), width),
                rest.join(" ")
            ),
        ]
    };
    rows.iter().enumerate().map(line).collect()
}

fn equations(lines: &[[Math; 2]]) -> String {
    let lines: Vec<[String; 2]> = lines.iter().flat_map(equation).collect();
    let width = lines.iter().map(|[left, _]| left.width()).max().unwrap_or(0);
    let line = |[left, right]: &[String; 2]| {
        format!("  {}{left} {right}", padding(left, width)).trim_end().to_string()
    };
    lines.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn table(table: &Table) -> String {
    let rows: Vec<Vec<String>> =
        table.rows.iter().map(|row| row.iter().map(|cell| inlines(cell, ' ')).collect()).collect();
    let widths: Vec<usize> = (0..table.column_count())
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| match column {
                0 if table.has_marks => format!("{}{cell} │", padding(cell, width)),
                0 => format!("{cell}{} │", padding(cell, width)),
                _ => format!(" {cell}{} ", padding(cell, width)),
            });
        format!("  {}", cells.collect::<String>()).trim_end().to_string()
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    if let [first, rest @ ..] = &widths[..] {
        lines.insert(
            1,
            format!(
                "  {}┼{}",
                "─".repeat(first + 1),
                "─".repeat(rest.iter().map(|width| width + 2).sum())
            ),
        );
    }
    lines.join("\n")
}
