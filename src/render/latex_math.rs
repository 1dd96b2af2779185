//! Formulas and text as LaTeX that plain pdflatex compiles, with amsmath and amssymb alone.

use unicode_normalization::UnicodeNormalization;

use super::StandIns;
use crate::automata::text::only_char;
use crate::document::{Atom, Math, Spacing};

/// Each sign, followed by the command that makes it in maths mode.
const COMMANDS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta
    ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon
    φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi
    Ω\Omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX ∅\emptyset ∪\cup ∩\cap ∖\setminus ⧵\setminus ∈\in ∉\notin
    ∋\ni ⊆\subseteq ⊇\supseteq ⊂\subset ⊃\supset ⊊\subsetneq ⊋\supsetneq ⊈\nsubseteq ≠\neq ≤\leq ≥\geq ≡\equiv
    ≢\not\equiv ≈\approx ∼\sim ≃\simeq ≅\cong ≺\prec ≻\succ ⪯\preceq ≪\ll ≫\gg ×\times ÷\div ±\pm ∓\mp ⋅\cdot
    ·\cdot ∘\circ ∙\bullet •\bullet ∗* ⋆\star ⊕\oplus ⊗\otimes ⊖\ominus ⊎\uplus ⊔\sqcup ∧\land ∨\lor ¬\lnot ∀\forall
    ∃\exists ∄\nexists →\to ←\leftarrow ↔\leftrightarrow ↦\mapsto ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow
    ⟶\longrightarrow ⟹\Longrightarrow ⟺\Longleftrightarrow ⟸\Longleftarrow ⇝\rightsquigarrow ↑\uparrow ↓\downarrow
    ⊢\vdash ⊣\dashv ⊨\models ⊥\bot ⊤\top ∣\mid ∤\nmid ∥\parallel ‖\| ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil
    ⌉\rceil ∞\infty ∂\partial ∇\nabla ∑\sum ∏\prod ∫\int ⋃\bigcup ⋂\bigcap ⋀\bigwedge ⋁\bigvee …\ldots ⋯\cdots
    ⋮\vdots ⋱\ddots −- ✓\checkmark ∎\blacksquare ■\blacksquare □\square ◻\square △\triangle ▷\triangleright ◁\triangleleft ⋄\diamond ♯\sharp ℓ\ell
    ℵ\aleph ℘\wp ∴\therefore †\dagger °{}^\circ ′' {\{ }\} #\# $\$ %\% &\& _\_ \\backslash ~\sim";

const ACCENTS: [(char, &str); 13] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30a}', "r"),
    ('\u{30b}', "H"),
    ('\u{30c}', "v"),
    ('\u{323}', "d"),
    ('\u{327}', "c"),
];

fn command(sign: char) -> Option<&'static str> {
    COMMANDS.split_whitespace().find_map(|entry| entry.strip_prefix(sign))
}

/// Where a formula will be typeset.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Page,
    /// In TikZ, where a stand-in has the room of one character.
    Picture,
    /// By MathJax, which has every character but few of LaTeX's text commands.
    Web,
}

const ACCENT_COMMANDS: [(char, &str); 6] = [
    ('\u{302}', "hat"),
    ('\u{305}', "overline"),
    ('\u{303}', "tilde"),
    ('\u{307}', "dot"),
    ('\u{20d7}', "vec"),
    ('\u{332}', "underline"),
];

pub fn render(math: &Math, target: Target, missing: &mut StandIns) -> String {
    let mut out = String::new();
    let mut scripts = Vec::new();
    for atom in &math.0 {
        let mut inner = |math| render(math, target, missing);
        let piece = match atom {
            Atom::Italic(text) => match only_char(text).and_then(command) {
                Some(command) => command.into(),
                None if text.len() == 1 => text.clone(),
                None if text.chars().all(|c| c.is_ascii_alphanumeric()) => {
                    format!("\\mathit{{{text}}}")
                }
                None => boxed("textit", text, target, missing),
            },
            Atom::Upright(text) if text.chars().all(|c| c.is_ascii_digit()) => text.clone(),
            Atom::Upright(text) if text.chars().all(|c| c.is_ascii_alphanumeric()) => {
                format!("\\mathrm{{{text}}}")
            }
            Atom::Upright(text) => boxed("text", text, target, missing),
            Atom::Sign('|') if target == Target::Web => "\\vert".into(),
            Atom::Sign('<') if target == Target::Web => "\\lt".into(),
            Atom::Sign(sign) => match command(*sign) {
                Some(command) => command.into(),
                None if sign.is_ascii_graphic() && !matches!(sign, '^' | '"' | '`') => {
                    sign.to_string()
                }
                None => boxed("text", &sign.to_string(), target, missing),
            },
            Atom::Space => "\\ ".into(),
            Atom::Sub(script) => script_text('_', &inner(script)),
            Atom::Sup(script) => script_text('^', &inner(script)),
            Atom::Accent(mark, base) => {
                let name = ACCENT_COMMANDS
                    .iter()
                    .find(|accent| accent.0 == *mark)
                    .map_or("hat", |accent| accent.1);
                format!("\\{name}{{{}}}", inner(base))
            }
            Atom::Fraction(above, below) => {
                format!("\\frac{{{}}}{{{}}}", inner(above), inner(below))
            }
            Atom::Root(base) => format!("\\sqrt{{{}}}", inner(base)),
            Atom::Arrow(label) => format!(" \\xrightarrow{{{}}} ", inner(label)),
            Atom::Rows(rows) => {
                let columns = "l".repeat(rows.iter().map(Vec::len).max().unwrap_or(1));
                let lines: Vec<String> = rows
                    .iter()
                    .map(|row| row.iter().map(&mut inner).collect::<Vec<_>>().join(" & "))
                    .collect();
                let array = format!(
                    "\\begin{{array}}{{@{{}}{columns}@{{}}}}{}\\end{{array}}",
                    lines.join(" \\\\{} ")
                );
                // A brace before the lines is that of a definition by cases.
                match out.strip_suffix("\\{").map(str::len) {
                    Some(length) => {
                        out.truncate(length);
                        format!("\\left\\{{{array}\\right.")
                    }
                    None => array,
                }
            }
        };
        // One base takes one script of each kind, and a command must not run into a letter.
        let mark = piece
            .chars()
            .next()
            .map(|c| if c == '\'' { '^' } else { c })
            .filter(|c| matches!(c, '^' | '_'));
        let is_run_of_primes = out.ends_with('\'') && mark == Some('^');
        if mark.is_some_and(|mark| scripts.contains(&mark)) && !is_run_of_primes {
            out.push_str("{}");
            scripts.clear();
        }
        scripts = mark.map_or(Vec::new(), |mark| [&scripts[..], &[mark]].concat());
        let ends_in_command =
            out.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with('\\')
                && out.ends_with(char::is_alphabetic);
        let is_spaced = matches!(atom, Atom::Sign(sign) if matches!(Spacing::of(*sign), Spacing::Operator | Spacing::Relation));
        if ends_in_command && piece.starts_with(|c: char| c.is_ascii_alphanumeric())
            || is_spaced && !out.is_empty() && !out.ends_with(' ')
        {
            out.push(' ');
        }
        out += &piece;
        if is_spaced || *atom == Atom::Sign(',') {
            out.push(' ');
        }
    }
    // Parentheses round a matrix or a binomial grow with it.
    if out.matches("(\\begin{array}").count() == out.matches("\\end{array})").count() {
        out = out
            .replace("(\\begin{array}", "\\left( \\begin{array}")
            .replace("\\end{array})", "\\end{array}\\right)");
    }
    out
}

/// Text inside a formula.
fn boxed(style: &str, content: &str, target: Target, missing: &mut StandIns) -> String {
    if target == Target::Page {
        return format!("\\{style}{{{}}}", text(content, missing));
    }
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " .,;:!?()[]+-=/@'".contains(c);
    let chars: Vec<char> = content.chars().collect();
    let piece = |run: &[char]| match (run[0], target) {
        (c, _) if is_plain(c) && target == Target::Web => {
            format!("\\{style}{{{}}}", String::from_iter(run))
        }
        ('|', Target::Web) => "{\\vert}".into(),
        ('<', Target::Web) => "{\\lt}".into(),
        ('`', Target::Web) => "\\grave{\\ }".into(),
        (c @ ('$' | '{' | '}' | '\\' | '#' | '%' | '&' | '_'), Target::Web) => {
            format!("{{{}}}", command(c).unwrap_or_default())
        }
        (c, Target::Web) => format!("\\{style}{{{c}}}"),
        _ => match text(&String::from_iter(run), missing) {
            stand_in if stand_in.contains("[U+") && !is_plain(run[0]) => "\\square ".into(),
            escaped => format!("\\{style}{{{escaped}}}"),
        },
    };
    chars.chunk_by(|&a, &b| is_plain(a) && is_plain(b)).map(piece).collect()
}

fn script_text(mark: char, script: &str) -> String {
    if script.len() == 1 { format!("{mark}{script}") } else { format!("{mark}{{{script}}}") }
}

/// Any text, as text. What pdflatex has no glyph for gets a stand-in.
pub fn text(text: &str, missing: &mut StandIns) -> String {
    let mut out = String::new();
    for c in text.nfc() {
        let piece: String = match c {
            '#' | '%' | '&' | '_' => format!("\\{c}"),
            // The maths fonts have these in every encoding.
            '$' | '{' | '}' | '\\' => format!("\\ensuremath{{{}}}", command(c).unwrap_or_default()),
            '<' | '>' | '|' => format!("\\ensuremath{{{c}}}"),
            '"' | '^' | '~' | '`' => format!("\\texttt{{\\char{}}}", u32::from(c)),
            // These would join the character before them into a dash or a quotation mark.
            '-' | '\'' if out.ends_with(c) => format!("{{}}{c}"),
            '\n' | '\t' => " ".into(),
            // After `\\\\` or `\\item`, a bracket would start an option.
            '[' | '*' if out.is_empty() => format!("{{{c}}}"),
            ' '..='~' => c.into(),
            '\u{a0}' => "~".into(),
            '␣' => "\\textvisiblespace{}".into(),
            '–' => "--{}".into(),
            '—' => "---{}".into(),
            '‘' => "`{}".into(),
            '’' => "'{}".into(),
            '“' => "``".into(),
            '”' => "''".into(),
            '…' => "\\ldots{}".into(),
            'ß' | 'æ' | 'Æ' | 'œ' | 'Œ' | 'ø' | 'Ø' | 'ł' | 'Ł' | 'ı' | '¡' | '¿' | '§' | '¶' => {
                c.into()
            }
            _ => (command(c).map(|command| format!("\\ensuremath{{{command}}}")))
                .or_else(|| composed(c))
                .unwrap_or_else(|| format!("\\texttt{{{}}}", missing.replace(c))),
        };
        out += &piece;
    }
    out
}

/// An accented letter, a script digit or a styled letter, from its parts.
fn composed(c: char) -> Option<String> {
    let mut parts = std::iter::once(c).nfkd();
    let (base, marks): (char, Vec<char>) = (parts.next()?, parts.collect());
    let plain = if base.is_ascii_alphanumeric() || matches!(base, '+' | '(' | ')') {
        base.to_string()
    } else {
        command(base)?.into()
    };
    if marks.is_empty() {
        let form = match c {
            '⁰'..='ⁿ' | '¹' | '²' | '³' | 'ᴬ'..='ᵡ' | 'ʰ'..='ʸ' => "{}^",
            '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => "{}_",
            'ℂ' | 'ℍ' | 'ℕ' | 'ℙ' | 'ℚ' | 'ℝ' | 'ℤ' | '𝔸'..='𝕐' => "\\mathbb",
            'ℬ' | 'ℰ' | 'ℱ' | 'ℋ' | 'ℐ' | 'ℒ' | 'ℳ' | 'ℛ' | '𝒜'..='𝒵' => {
                "\\mathcal"
            }
            '𝐀'..='𝐳' | '𝟎'..='𝟗' => "\\mathbf",
            '𝖠'..='𝗓' => "\\mathsf",
            '𝙰'..='𝚣' | '𝟶'..='𝟿' => "\\mathtt",
            _ => "",
        };
        return Some(format!("\\ensuremath{{{form}{{{plain}}}}}"));
    }
    if !base.is_ascii_alphabetic() {
        return (marks == ['\u{301}']).then(|| format!("\\ensuremath{{\\acute{{{plain}}}}}"));
    }
    marks.into_iter().try_fold(plain, |letter, mark| {
        ACCENTS
            .iter()
            .find(|accent| accent.0 == mark)
            .map(|(_, accent)| format!("\\{accent}{{{letter}}}"))
    })
}
