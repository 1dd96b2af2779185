//! Backslash escapes.

use std::sync::Arc;

use super::diagnostic::{Diagnostic, Fallible};
use super::source::Span;

/// The character that `text`, which follows a backslash, starts by naming: `n`, `t`, `r`, or
/// `u{…}` with a code point. Also how many bytes that took.
pub fn named_character(text: &str) -> Option<(char, usize)> {
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        'r' => Some(('\r', 1)),
        _ => {
            let digits = text.strip_prefix("u{")?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            let code = u32::from_str_radix(&digits[..length], 16).ok()?;
            Some((char::from_u32(code)?, length + 3))
        }
    }
}

/// What the inside of a quoted text stands for. It starts at offset `base`.
pub fn unescaped(inside: &str, base: usize) -> Fallible<Arc<str>> {
    let mut text = String::new();
    let mut rest = inside;
    while let Some((plain, after)) = rest.split_once('\\') {
        let next = after.chars().next().unwrap_or('\\');
        let literal = matches!(next, '"' | '\\').then_some((next, 1));
        let Some((c, length)) = literal.or_else(|| named_character(after)) else {
            let at = base + inside.len() - after.len();
            let span = Span::new(at - 1, at + next.len_utf8());
            return Err(Diagnostic::error(span, format!("`\\{next}` is not an escape in a text"))
                .help(r#"the escapes are \" \\ \n \t \r and \u{…}; write \\ for a backslash"#));
        };
        text.extend(plain.chars().chain([c]));
        rest = after.get(length..).unwrap_or("");
    }
    Ok((text + rest).into())
}
