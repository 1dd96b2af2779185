//! The text that Graphviz shows for a label.

use super::syntax::Id;

/// The longest entity that is looked for, with its `;`.
const MAX_ENTITY: usize = 12;

/// A label that shows exactly `text`. Graphviz reads entities, and escapes such as `\N`, even
/// inside quotes.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

/// `node` is the name that `\N` stands for.
pub(super) fn shown(label: &Id, node: &str) -> String {
    let plain =
        if label.is_html { without_tags(&label.text) } else { unescaped(&label.text, node) };
    let mut pieces = plain.split('&');
    let mut text = String::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        let end = piece.bytes().take(MAX_ENTITY).position(|byte| byte == b';');
        match end.and_then(|end| Some((entity(&piece[..end])?, &piece[end + 1..]))) {
            Some((c, rest)) => text.extend([c].into_iter().chain(rest.chars())),
            None => text.extend(["&", piece]),
        }
    }
    text
}

fn unescaped(label: &str, mut node: &str) -> String {
    let mut text = String::new();
    let mut chars = label.chars();
    while let Some(c) = chars.next() {
        match (c == '\\').then(|| chars.next()).flatten() {
            Some('n' | 'l' | 'r') => text.push('\n'),
            // Only once, so that a label cannot multiply a long name.
            Some('N') => text += std::mem::take(&mut node),
            escaped => text.push(escaped.unwrap_or(c)),
        }
    }
    text
}

fn without_tags(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = String::from(pieces.next().unwrap_or(""));
    for (tag, rest) in pieces.filter_map(|piece| piece.split_once('>')) {
        let name = tag.split([' ', '/']).next().unwrap_or("");
        let breaks = ["br", "td"].iter().any(|known| name.eq_ignore_ascii_case(known));
        text.extend([if breaks { "\n" } else { "" }, rest]);
    }
    text
}

fn entity(name: &str) -> Option<char> {
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "epsilon" => 'ε',
        "lambda" => 'λ',
        "Lambda" => 'Λ',
        "Sigma" => 'Σ',
        "empty" => '∅',
        _ => {
            let number = name.strip_prefix('#')?;
            let hexadecimal =
                number.strip_prefix(['x', 'X']).map(|hex| u32::from_str_radix(hex, 16));
            char::from_u32(hexadecimal.unwrap_or_else(|| number.parse()).ok()?)?
        }
    })
}
