//! Making blocks fit the width of a page, the same way for every format that has pages.
//!
//! A long formula is broken after a comma or before an operator. A table that is still too wide
//! is cut into several, each of which repeats the first column.

use super::{Atom, Block, Cell, Inline, Math, Spacing, Table};
use crate::diagram::metrics::Line;

/// The width of the text, in the pixels of a drawing.
pub const TEXT_WIDTH: f64 = 590.0;

const MAX_CELL_WIDTH: f64 = 190.0;
const CELL_PADDING: f64 = 18.0;

fn width(math: &Math) -> f64 {
    Line::new(math).width
}

/// Lines of about `most` pixels at the most.
fn broken(math: &Math, most: f64) -> Vec<Math> {
    if width(math) <= most {
        return vec![math.clone()];
    }
    let joins = |a: &Atom, b: &Atom| match (a, b) {
        (_, Atom::Sub(_) | Atom::Sup(_) | Atom::Sign('′' | ',')) => true,
        (_, Atom::Arrow(_)) | (Atom::Sign(','), _) | (Atom::Sign(')'), Atom::Sign('(')) => false,
        (_, Atom::Sign(sign)) => {
            !matches!(Spacing::of(*sign), Spacing::Operator | Spacing::Relation)
        }
        _ => true,
    };
    // A long word has no signs to break at, so it breaks anywhere.
    let pieces =
        math.0.chunk_by(joins).flat_map(|piece| piece.chunks(((most / 9.0) as usize).max(20)));
    let (mut lines, mut used) = (vec![Math::default()], 0.0);
    for piece in pieces.map(|piece| Math(piece.to_vec())) {
        let needed = width(&piece) + 3.0;
        match lines.last_mut() {
            Some(line) if used + needed <= most || used == 0.0 => line.0.extend(piece.0),
            _ => (used, _) = (0.0, lines.push(piece)),
        }
        used += needed;
    }
    lines
}

fn cell_width(cell: &Cell) -> f64 {
    let inline = |inline: &Inline| match inline {
        Inline::Math(math) => width(math),
        Inline::Text(text) | Inline::Code(text) => width(&Math::upright(text.clone())),
        Inline::Emphasis(inner) | Inline::Strong(inner) | Inline::Link(_, inner) => {
            1.1 * cell_width(inner)
        }
        Inline::Break => 0.0,
    };
    cell.iter().map(inline).sum()
}

impl Table {
    fn column_widths(&self) -> Vec<f64> {
        let column = |index| {
            self.rows.iter().map(|row| cell_width(&row[index])).fold(0.0, f64::max) + CELL_PADDING
        };
        (0..self.column_count()).map(column).collect()
    }

    pub fn width(&self) -> f64 {
        self.column_widths().iter().sum()
    }

    fn fitted(&self) -> Vec<Block> {
        let mut table = self.clone();
        if self.width() > TEXT_WIDTH {
            for inline in table.rows.iter_mut().flatten().flatten() {
                if let Inline::Math(math) = inline
                    && width(math) > MAX_CELL_WIDTH
                {
                    *math = Atom::Rows(
                        broken(math, MAX_CELL_WIDTH).into_iter().map(|line| vec![line]).collect(),
                    )
                    .into();
                }
            }
        }
        let widths = table.column_widths();
        let (mut parts, mut used) = (vec![vec![0]], widths.first().copied().unwrap_or(0.0));
        for (column, &width) in widths.iter().enumerate().skip(1) {
            match parts.last_mut() {
                Some(part) if used + width <= TEXT_WIDTH || part.len() == 1 => part.push(column),
                _ => (used, _) = (widths[0], parts.push(vec![0, column])),
            }
            used += width;
        }
        let part = |columns: Vec<usize>| {
            let rows = table
                .rows
                .iter()
                .map(|row| columns.iter().filter_map(|&column| row.get(column).cloned()).collect());
            Block::Table(Table { rows: rows.collect(), has_marks: table.has_marks })
        };
        parts.into_iter().map(part).collect()
    }
}

/// The blocks for a page. `figure_width` tells whether a table and its figure fit side by side.
pub fn fitted<E>(
    blocks: &[Block],
    figure_width: &impl Fn(&crate::diagram::Figure) -> Result<f64, E>,
) -> Result<Vec<Block>, E> {
    let mut out = Vec::new();
    for block in blocks {
        match block {
            Block::Table(table) => out.extend(table.fitted()),
            Block::Beside(table, figure)
                if table.rows.len() > super::MAX_UNBROKEN_ROWS
                    || table.width() + figure_width(figure)? + 30.0 > TEXT_WIDTH =>
            {
                out.extend(table.fitted());
                out.push(Block::Figure(figure.clone()));
            }
            Block::Instead(_, figure) => out.push(Block::Figure(figure.clone())),
            Block::Equations(lines) => {
                let widths = lines.iter().map(|[left, _]| width(left));
                let left_width =
                    widths.filter(|&width| width <= TEXT_WIDTH / 2.0).fold(0.0, f64::max);
                let mut rows = Vec::new();
                for [left, right] in lines {
                    // A left part too long to stand beside the others gets lines of its own.
                    let is_long = width(left) > left_width;
                    let (mut left, right) = if is_long {
                        (Math::default(), left.clone().then(right.clone()))
                    } else {
                        (left.clone(), right.clone())
                    };
                    for (index, line) in
                        broken(&right, TEXT_WIDTH - left_width - 30.0).into_iter().enumerate()
                    {
                        let indent = Math(vec![Atom::Space; if index > 0 { 4 } else { 0 }]);
                        rows.push([std::mem::take(&mut left), indent.then(line)]);
                    }
                }
                out.push(Block::Equations(rows));
            }
            Block::Paragraph(inlines) => {
                let pieces = |inline: &Inline| match inline {
                    Inline::Math(math) if width(math) > TEXT_WIDTH / 3.0 => {
                        let pieces = broken(math, TEXT_WIDTH / 6.0).into_iter();
                        pieces
                            .flat_map(|piece| [Inline::Text(" ".into()), Inline::Math(piece)])
                            .skip(1)
                            .collect()
                    }
                    _ => vec![inline.clone()],
                };
                out.push(Block::Paragraph(inlines.iter().flat_map(pieces).collect()));
            }
            Block::List(first, items) => {
                out.push(Block::List(
                    *first,
                    items
                        .iter()
                        .map(|item| fitted(item, figure_width))
                        .collect::<Result<_, E>>()?,
                ));
            }
            Block::Quote(inner) => out.push(Block::Quote(fitted(inner, figure_width)?)),
            _ => out.push(block.clone()),
        }
    }
    Ok(out)
}
