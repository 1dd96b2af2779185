//! A document as one HTML file, with inline SVG and MathML, that needs no network.

use super::document::{Context, Sheet};
use super::{escape_xml, svg};
use crate::automata::Limited;
use crate::diagram::Figure;
use crate::document::{Atom, Block, Inline, Math, Spacing, Table};

const STYLE: &str = "\
body { max-width: 44em; margin: 2.5em auto; padding: 0 1em; color: black; background: white;
  font: 16px/1.45 'New Computer Modern', 'Latin Modern Roman', Cambria, Georgia, serif; }
math { font-family: 'New Computer Modern Math', 'Latin Modern Math', 'Cambria Math', 'STIX Two \
                     Math', math; }
header { text-align: center; margin-bottom: 2em; }
h1 { font-size: 1.4em; } h2 { font-size: 1.2em; } h3, h4 { font-size: 1em; } header h1 { \
                     font-size: 1.7em; }
h1, h2, h3, h4 { margin: 1.4em 0 0.5em; break-after: avoid; }
table { border-collapse: collapse; margin: 1em auto; }
th, td { padding: 0.15em 0.7em; text-align: left; font-weight: normal; }
.grid thead th { border-bottom: 1px solid; }
.grid tr > :first-child { border-right: 1px solid; }
.marks tr > :first-child, .equations td:first-child { text-align: right; }
.equations td { padding: 0.1em 0; }
mtd { text-align: left; padding: 0.1em 0.4em 0.1em 0; }
figure { margin: 1em 0; text-align: center; }
svg { max-width: 100%; max-height: 95vh; height: auto; }
.beside { display: flex; flex-wrap: wrap; justify-content: space-evenly; align-items: center; }
.beside table { margin: 1em 0; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
.prime { font-family: Georgia, serif; }
p:has(+ table, + figure, + .beside, + ul) { break-after: avoid; }
tr, figure, .beside, .grid:not(:has(tr:nth-child(14))) { break-inside: avoid; }
@page { margin: 2cm; }
@media print { body { margin: 0 auto; font-size: 14px; } }
";

pub(super) fn render(sheet: &Sheet<'_>, context: &mut Context<'_>) -> Limited<String> {
    let body = blocks(sheet.blocks, context)?;
    if sheet.is_fragment {
        return Ok(body);
    }
    let element = |tag: &str, text: &Option<std::sync::Arc<str>>| {
        text.as_ref()
            .map_or_else(String::new, |text| format!("<{tag}>{}</{tag}>", escape_xml(text)))
    };
    Ok(format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" \
         content=\"width=device-width, \
         initial-scale=1\">\n<title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header>{}{}</header>\n{body}</body>\n</html>\n",
        escape_xml(sheet.title.as_deref().unwrap_or("Solutions")),
        element("h1", &sheet.title),
        element("p", &sheet.author),
    ))
}

fn blocks(all: &[Block], context: &Context<'_>) -> Limited<String> {
    all.iter().map(|one| Ok(block(one, context)? + "\n")).collect()
}

fn block(block: &Block, context: &Context<'_>) -> Limited<String> {
    Ok(match block {
        Block::Heading(level, text) => format!("<h{level}>{}</h{level}>", inlines(text)),
        Block::Paragraph(text) => format!("<p>{}</p>", inlines(text)),
        Block::Equations(lines) => {
            let line = |[left, right]: &[Math; 2]| {
                format!("<tr><td>{}</td><td>{}</td></tr>\n", formula(left), formula(right))
            };
            format!(
                "<table class=\"equations\" role=\"presentation\">\n{}</table>",
                lines.iter().map(line).collect::<String>()
            )
        }
        Block::Table(rows) => table(rows),
        Block::Figure(picture) | Block::Instead(_, picture) => figure(picture, context)?,
        Block::Beside(rows, picture) => {
            format!("<div class=\"beside\">{}{}</div>", table(rows), figure(picture, context)?)
        }
        Block::List(first, items) => {
            let items = items.iter().map(|item| match &item[..] {
                [Block::Paragraph(text)] => Ok(format!("<li>{}</li>\n", inlines(text))),
                _ => Ok(format!("<li>{}</li>\n", blocks(item, context)?)),
            });
            let items = items.collect::<Limited<String>>()?;
            first.map_or_else(
                || format!("<ul>\n{items}</ul>"),
                |first| format!("<ol start=\"{first}\">\n{items}</ol>"),
            )
        }
        Block::Quote(inner) => format!("<blockquote>{}</blockquote>", blocks(inner, context)?),
        Block::Code(code) => format!("<pre>{}</pre>", escape_xml(code)),
        Block::Rule => "<hr>".into(),
    })
}

fn figure(figure: &Figure, context: &Context<'_>) -> Limited<String> {
    Ok(format!("<figure>{}</figure>", svg::render(figure, figure.drawing(context.budget)?, None)))
}

fn table(table: &Table) -> String {
    let row = |cells: &Vec<Vec<Inline>>, tag: &str| {
        format!(
            "<tr>{}</tr>\n",
            cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", inlines(cell)))
                .collect::<String>()
        )
    };
    let head: String = table.rows.iter().take(1).map(|cells| row(cells, "th")).collect();
    let body: String = table.rows.iter().skip(1).map(|cells| row(cells, "td")).collect();
    format!(
        "<table class=\"grid{}\">\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table>",
        if table.has_marks { " marks" } else { "" }
    )
}

fn inlines(text: &[Inline]) -> String {
    let piece = |inline: &Inline| match inline {
        Inline::Text(text) => escape_xml(text),
        Inline::Math(math) => formula(math),
        Inline::Emphasis(inner) => format!("<em>{}</em>", inlines(inner)),
        Inline::Strong(inner) => format!("<strong>{}</strong>", inlines(inner)),
        Inline::Code(code) => format!("<code>{}</code>", escape_xml(code)),
        Inline::Link(address, inner) => {
            format!("<a href=\"{}\">{}</a>", escape_xml(address), inlines(inner))
        }
        Inline::Break => "<br>".into(),
    };
    text.iter().map(piece).collect()
}

fn formula(math: &Math) -> String {
    if math.0.is_empty() { String::new() } else { format!("<math>{}</math>", row(math)) }
}

fn row(math: &Math) -> String {
    let mut items: Vec<String> = Vec::new();
    let mut atoms = math.0.iter().peekable();
    while let Some(atom) = atoms.next() {
        let mut base = || items.pop().unwrap_or_else(|| "<mrow></mrow>".into());
        let item = match atom {
            Atom::Italic(text) if text.chars().count() == 1 => {
                format!("<mi>{}</mi>", escape_xml(text))
            }
            Atom::Italic(text) => {
                format!("<mtext style=\"font-style:italic\">{}</mtext>", escape_xml(text))
            }
            Atom::Upright(text) if crate::automata::text::is_digits(text) => {
                format!("<mn>{text}</mn>")
            }
            Atom::Upright(text) => {
                format!("<mtext>{}</mtext>", escape_xml(text).replace(' ', "\u{a0}"))
            }
            Atom::Sign('′') => format!("<mrow>{}<mtext class=\"prime\">′</mtext></mrow>", base()),
            Atom::Sign('{') if matches!(atoms.peek(), Some(Atom::Rows(_))) => "<mo>{</mo>".into(),
            // A browser spaces a sign by its place in the row, which is wrong at the start of one.
            Atom::Sign(sign) => {
                let spaces = match Spacing::of(*sign) {
                    _ if math.0.len() == 1 => ["0", "0"],
                    Spacing::None => ["0", "0"],
                    Spacing::After => ["0", "0.17em"],
                    Spacing::Operator => ["0.22em"; 2],
                    Spacing::Relation => ["0.28em"; 2],
                };
                format!(
                    "<mo stretchy=\"false\" lspace=\"{}\" rspace=\"{}\">{}</mo>",
                    spaces[0],
                    spaces[1],
                    escape_xml(&sign.to_string())
                )
            }
            Atom::Space => "<mspace width=\"0.3em\"></mspace>".into(),
            Atom::Sub(below) => match atoms.next_if(|next| matches!(next, Atom::Sup(_))) {
                Some(Atom::Sup(above)) => {
                    format!("<msubsup>{}{}{}</msubsup>", base(), row(below), row(above))
                }
                _ => format!("<msub>{}{}</msub>", base(), row(below)),
            },
            Atom::Sup(above) => format!("<msup>{}{}</msup>", base(), row(above)),
            Atom::Accent('\u{305}', inner) => format!(
                "<mrow style=\"border-top:1px solid;padding-top:1px\">{}</mrow>",
                row(inner)
            ),
            Atom::Accent('\u{332}', inner) => {
                format!("<mrow style=\"border-bottom:1px solid\">{}</mrow>", row(inner))
            }
            Atom::Accent(mark, inner) => {
                let mark = [('\u{303}', '˜'), ('\u{307}', '˙'), ('\u{20d7}', '→')]
                    .iter()
                    .find(|pair| pair.0 == *mark)
                    .map_or('ˆ', |pair| pair.1);
                format!(
                    "<mover accent=\"true\">{}<mo stretchy=\"false\">{mark}</mo></mover>",
                    row(inner)
                )
            }
            Atom::Fraction(above, below) => format!("<mfrac>{}{}</mfrac>", row(above), row(below)),
            Atom::Root(inner) => format!("<msqrt>{}</msqrt>", row(inner)),
            Atom::Arrow(label) => {
                format!("<mover><mo stretchy=\"false\">⟶</mo>{}</mover>", row(label))
            }
            Atom::Rows(rows) => {
                let line = |cells: &Vec<Math>| {
                    format!(
                        "<mtr>{}</mtr>",
                        cells
                            .iter()
                            .map(|cell| format!("<mtd>{}</mtd>", row(cell)))
                            .collect::<String>()
                    )
                };
                format!("<mtable>{}</mtable>", rows.iter().map(line).collect::<String>())
            }
        };
        items.push(item);
    }
    if items.len() == 1 { items.concat() } else { format!("<mrow>{}</mrow>", items.concat()) }
}
