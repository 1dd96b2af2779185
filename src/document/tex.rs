//! The maths in prose: from LaTeX to a formula, through pulldown-latex.
//!
//! No LaTeX that a user wrote reaches an output file as it stands, so prose cannot run commands.

use pulldown_latex::event::{
    Content, EnvironmentFlow, Event, Font, Grouping, ScriptPosition, ScriptType, StateChange,
    Visual,
};
use pulldown_latex::{Parser, Storage};
use unicode_normalization::UnicodeNormalization;

use super::{Atom, Math};

const MAX_DEPTH: usize = 40;
const MAX_EVENTS: usize = 20_000;

pub(super) fn parse(latex: &str) -> Result<Math, String> {
    // A macro can expand without end.
    if let Some(command) = [
        "\\def",
        "\\let",
        "\\futurelet",
        "\\gdef",
        "\\edef",
        "\\xdef",
        "\\newcommand",
        "\\renewcommand",
        "\\providecommand",
    ]
    .into_iter()
    .find(|command| latex.contains(command))
    {
        return Err(format!("`{command}` defines a macro, and prose has none"));
    }
    let storage = Storage::new();
    let events = Parser::new(latex, &storage).take(MAX_EVENTS + 1).collect::<Result<Vec<_>, _>>();
    let events = events.map_err(|error| {
        error.to_string().lines().next().unwrap_or("").replace("parsing error: ", "")
    })?;
    if events.len() > MAX_EVENTS {
        return Err("it is too long".into());
    }
    Reader { events: events.into_iter().peekable(), font: None, depth: 0 }.group()
}

/// The inside of `\text{…}`, which may go back into maths and change its font.
fn words(text: &str) -> Result<Math, String> {
    const FONTS: [&str; 6] = ["texttt", "textbf", "textit", "textrm", "textsf", "emph"];
    let (mut math, mut plain, mut rest) = (Math::default(), String::new(), text);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let command = &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
        match c {
            '$' => {
                let (inner, after) =
                    rest.split_once('$').ok_or("a `$` in `\\text` is never closed")?;
                math.0
                    .extend((!plain.is_empty()).then(|| Atom::Upright(std::mem::take(&mut plain))));
                (math, rest) = (math.then(parse(inner)?), after);
            }
            '\\' if FONTS.contains(&command) => rest = &rest[command.len()..],
            '\\' if !command.is_empty() => {
                return Err(format!(
                    "`\\{command}` cannot be in `\\text`; put it between `$` signs"
                ));
            }
            '\\' => {
                let mut chars = rest.chars();
                plain.extend(
                    chars.next().map(|c| if matches!(c, ',' | ';' | '\\') { ' ' } else { c }),
                );
                rest = chars.as_str();
            }
            '{' | '}' => {}
            _ => plain.push(if c == '~' { ' ' } else { c }),
        }
    }
    math.0.extend((!plain.is_empty()).then_some(Atom::Upright(plain)));
    Ok(math)
}

struct Reader<'a> {
    events: std::iter::Peekable<std::vec::IntoIter<Event<'a>>>,
    font: Option<Font>,
    depth: usize,
}

impl Reader<'_> {
    /// Reads up to and including the end of the group.
    fn group(&mut self) -> Result<Math, String> {
        let outer_font = self.font;
        let (mut rows, mut row, mut cell) = (Vec::new(), Vec::new(), Math::default());
        while let Some(event) = self.events.next() {
            match event {
                Event::End => break,
                Event::EnvironmentFlow(EnvironmentFlow::Alignment) => {
                    row.push(std::mem::take(&mut cell))
                }
                Event::EnvironmentFlow(EnvironmentFlow::NewLine { .. }) => {
                    row.push(std::mem::take(&mut cell));
                    rows.push(std::mem::take(&mut row));
                }
                event => {
                    let is_function = matches!(event, Event::Content(Content::Function(_)));
                    let next = self.element(event)?;
                    match (cell.0.last_mut(), &next.0[..]) {
                        (Some(Atom::Upright(word)), [Atom::Upright(letter)])
                            if self.font == Some(Font::UpRight) =>
                        {
                            *word += letter
                        }
                        (Some(Atom::Italic(_) | Atom::Upright(_) | Atom::Sign(')')), _)
                            if is_function =>
                        {
                            cell = cell.then(Atom::Space).then(next)
                        }
                        _ => cell = cell.then(next),
                    }
                }
            }
        }
        self.font = outer_font;
        if rows.is_empty() && row.is_empty() {
            return Ok(cell);
        }
        row.push(cell);
        rows.extend(row.iter().any(|cell| !cell.0.is_empty()).then_some(row));
        Ok(Atom::Rows(rows).into())
    }

    fn next(&mut self) -> Result<Math, String> {
        let event = self.events.next().ok_or("something is missing at its end")?;
        self.element(event)
    }

    fn element(&mut self, event: Event<'_>) -> Result<Math, String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err("it nests too deeply".into());
        }
        let math = match event {
            Event::Content(Content::Text(text)) => words(text)?,
            Event::Content(content) => self.content(content),
            Event::Begin(Grouping::LeftRight(open, close)) => {
                let sign = |sign: Option<char>| sign.map(Math::sign).unwrap_or_default();
                sign(open).then(self.group()?).then(sign(close))
            }
            Event::Begin(Grouping::Cases { .. }) => Math::sign('{').then(self.group()?),
            Event::Begin(_) => self.group()?,
            Event::Visual(Visual::Fraction(bar)) if bar.is_some_and(|bar| bar.value == 0.0) => {
                Atom::Rows(vec![vec![self.next()?], vec![self.next()?]]).into()
            }
            Event::Visual(Visual::Fraction(_)) => Atom::Fraction(self.next()?, self.next()?).into(),
            Event::Visual(Visual::SquareRoot) => Atom::Root(self.next()?).into(),
            Event::Visual(Visual::Root) => {
                let root = Atom::Root(self.next()?);
                Math::from(Atom::Space).then(Atom::Sup(self.next()?)).then(root)
            }
            Event::Visual(Visual::Negation) => match self.next()?.0[..] {
                [Atom::Sign(sign)] => [sign, '\u{338}'].into_iter().nfc().map(Math::sign).collect(),
                _ => return Err("`\\not` goes before a relation".into()),
            },
            Event::Script { ty, position } => self.script(ty, position)?,
            Event::Space { width, .. } => {
                Math(vec![
                    Atom::Space;
                    width.map_or(0, |width| (width.value * 3.0).ceil().clamp(0.0, 8.0)
                        as usize)
                ])
            }
            Event::StateChange(change) => {
                if let StateChange::Font(font) = change {
                    self.font = font;
                }
                Math::default()
            }
            Event::End | Event::EnvironmentFlow(_) => Math::default(),
        };
        self.depth -= 1;
        Ok(math)
    }

    fn script(&mut self, kind: ScriptType, position: ScriptPosition) -> Result<Math, String> {
        let (base, first) = (self.next()?, self.next()?);
        let accent = match (&first.0[..], position) {
            ([Atom::Sign('^' | 'ˆ')], ScriptPosition::AboveBelow) => Some('\u{302}'),
            ([Atom::Sign('‾' | '¯')], ScriptPosition::AboveBelow) => Some('\u{305}'),
            ([Atom::Sign('~' | '˜')], ScriptPosition::AboveBelow) => Some('\u{303}'),
            ([Atom::Sign('˙')], ScriptPosition::AboveBelow) => Some('\u{307}'),
            ([Atom::Sign('→')], ScriptPosition::AboveBelow) => Some('\u{20d7}'),
            ([Atom::Sign('_')], ScriptPosition::AboveBelow) => Some('\u{332}'),
            _ => None,
        };
        Ok(match (accent, kind) {
            (Some(mark), _) => Atom::Accent(mark, base).into(),
            (_, ScriptType::Subscript) => base.then(Atom::Sub(first)),
            (_, ScriptType::Superscript) if first.0.iter().all(|atom| *atom == Atom::Sign('′')) => {
                base.then(first)
            }
            (_, ScriptType::Superscript) => base.then(Atom::Sup(first)),
            (_, ScriptType::SubSuperscript) => {
                base.then(Atom::Sub(first)).then(Atom::Sup(self.next()?))
            }
        })
    }

    fn content(&self, content: Content<'_>) -> Math {
        match content {
            Content::Text(text) => Math::upright(text),
            Content::Function(name) => Math::upright(name).then(Atom::Space),
            Content::Number(digits) => digits
                .chars()
                .map(|c| styled(c, self.font).map_or_else(|| Math::upright(c), Math::sign))
                .collect(),
            Content::Ordinary { content: c, .. } if c.is_alphabetic() && c != 'ˆ' => {
                match styled(c, self.font) {
                    Some(letter) => Math::sign(letter),
                    None if self.font == Some(Font::UpRight) => Math::upright(c),
                    None if ('Α'..='Ω').contains(&c) => Math::sign(c),
                    None => Atom::Italic(c.into()).into(),
                }
            }
            Content::Relation { content, .. } => {
                String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8]))
                    .nfc()
                    .map(Math::sign)
                    .collect()
            }
            Content::Ordinary { content, .. }
            | Content::LargeOp { content, .. }
            | Content::BinaryOp { content, .. }
            | Content::Delimiter { content, .. }
            | Content::Punctuation(content) => {
                Math::sign(if content == '\'' { '′' } else { content })
            }
        }
    }
}

/// The character that Unicode has for `c` in a bold, script, double-struck or such font.
fn styled(c: char, font: Option<Font>) -> Option<char> {
    // The first capital and the first digit, and the capitals that Unicode had earlier elsewhere.
    let (letters, digits, older) = match font? {
        Font::Bold | Font::BoldItalic | Font::BoldSymbol => ('𝐀', Some('𝟎'), ""),
        Font::Script => ('𝒜', None, "ℬℰℱℋℐℒℳℛℯℊℴ"),
        Font::DoubleStruck => ('𝔸', None, "ℂℍℕℙℚℝℤ"),
        Font::SansSerif => ('𝖠', None, ""),
        Font::Monospace => ('𝙰', Some('𝟶'), ""),
        _ => return None,
    };
    let (first, offset) = match c {
        'A'..='Z' => (letters, c as u32 - 'A' as u32),
        'a'..='z' => (letters, c as u32 - 'a' as u32 + 26),
        _ => (digits?, c.to_digit(10)?),
    };
    older
        .chars()
        .find(|&other| std::iter::once(other).nfkc().eq([c]))
        .or(char::from_u32(first as u32 + offset))
}
