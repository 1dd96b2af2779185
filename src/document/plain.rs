//! A formula on one line of Unicode text.

use std::fmt;

use super::math::{Atom, Math, Spacing};

const RAISED: (&str, &str) =
    ("0123456789+−()abcdefghijklmnoprstuvwxyzR∗*′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴿ**′");
const LOWERED: (&str, &str) =
    ("0123456789+−()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ");

/// In small characters if Unicode has them all, and otherwise after `mark`.
fn script(math: &Math, mark: char, (usual, small): (&str, &str)) -> String {
    let text = math.to_string();
    let shrink =
        |c: char| usual.chars().position(|other| other == c).and_then(|at| small.chars().nth(at));
    let shrunk: Option<String> = text.chars().filter(|&c| c != ' ').map(shrink).collect();
    shrunk.unwrap_or_else(|| format!("{mark}{}", grouped(text)))
}

fn grouped(text: String) -> String {
    if text.chars().count() == 1 { text } else { format!("({text})") }
}

impl fmt::Display for Math {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        for (index, atom) in self.0.iter().enumerate() {
            out += &match atom {
                Atom::Italic(text) | Atom::Upright(text) => text.clone(),
                Atom::Sign('∗') => "*".into(),
                Atom::Sign(sign) => match Spacing::of(*sign) {
                    Spacing::None => sign.to_string(),
                    Spacing::After => format!("{sign} "),
                    _ if *sign == '∖' && out.ends_with('Σ') => sign.to_string(),
                    _ => format!(
                        "{}{sign} ",
                        if out.is_empty() || out.ends_with(' ') { "" } else { " " }
                    ),
                },
                Atom::Space if out.ends_with(' ') => continue,
                Atom::Space => " ".into(),
                Atom::Sub(inner)
                    if out.ends_with(['⋃', '⋂', '∑'])
                        && !matches!(self.0.get(index + 1), Some(Atom::Sup(_))) =>
                {
                    script(inner, '_', LOWERED) + " "
                }
                Atom::Sub(inner) => script(inner, '_', LOWERED),
                Atom::Sup(inner) => script(inner, '^', RAISED),
                Atom::Accent(mark, base) => {
                    base.to_string().chars().flat_map(|c| [c, *mark]).collect()
                }
                Atom::Fraction(above, below) => {
                    let fraction =
                        format!("{}/{}", grouped(above.to_string()), grouped(below.to_string()));
                    // Otherwise a factor beside it would seem to be above or below the line.
                    let is_factor = |atom: &Atom| {
                        !matches!(atom, Atom::Space | Atom::Sign(_)) || *atom == Atom::Sign('(')
                    };
                    let is_joined = self.0.get(index + 1).is_some_and(is_factor)
                        || out.ends_with(char::is_alphanumeric);
                    if is_joined { format!("({fraction})") } else { fraction }
                }
                Atom::Root(base) => format!("√{}", grouped(base.to_string())),
                Atom::Arrow(label) => format!(" ─{label}→ "),
                Atom::Rows(rows) => {
                    let line = |row: &Vec<Math>| {
                        row.iter().map(Math::to_string).collect::<Vec<_>>().join(" ")
                    };
                    rows.iter().map(line).collect::<Vec<_>>().join("; ")
                }
            };
        }
        f.write_str(out.trim_end_matches(' '))
    }
}
