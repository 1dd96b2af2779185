//! Output, and reading and writing files. Paths are relative to the script.

use std::path::PathBuf;

use super::pictures;
use super::{Builtin, Call, Opt};
use crate::eval::machine::Machine;
use crate::eval::value::Value;
use crate::formats::{self, Labels, Language, json};
use crate::render::StandIns;
use crate::render::document::{Format, Sheet};
use crate::render::picture::{self, PictureFormat};
use crate::syntax::diagnostic::{Diagnostic, Fallible};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "print",
        parameters: &["…"],
        options: &[],
        summary: "Writes its arguments on one line, with spaces between them and no quotes round \
                  a text.",
        example: "print(\"states:\", size(minimize(/a*b/)))",
        run: |call| {
            let arguments = call.arguments();
            call.interpreter.print(arguments).map(|()| Value::Nothing)
        },
    },
    Builtin {
        name: "save",
        parameters: &["value", "path"],
        options: &[],
        summary: "Writes an automaton as `.json`, or an automaton, a diagram or a tree as `.svg`, \
                  `.png`, `.tex`, `.tikz` or `.dot`. Any value may go into a document: `.pdf`, \
                  `.tex`, `.typ`, `.html`, `.md` or `.txt`. A failure leaves the old file whole.",
        example: "save(minimize(/a*b/), \"machine.json\")",
        run: save,
    },
    Builtin {
        name: "load",
        parameters: &["path"],
        options: &[Opt::Choice("labels", &["jflap", "intended"])],
        summary: "The automaton or regex in a JFLAP, Mata or JSON file. With `labels: \
                  \"intended\"`, a JFLAP label such as `0,1` means what its author meant and not \
                  what JFLAP does.",
        example: "load(\"machine.json\") == /a*b/",
        run: load,
    },
    Builtin {
        name: "read",
        parameters: &["path"],
        options: &[],
        summary: "The text in a file, with `\\n` for every line ending.",
        example: "read(\"machine.json\")[0:13]",
        run: |call| {
            call.get(0, |_| formats::read_text(&path(call, 0)?, call.budget())).map(Value::from)
        },
    },
];

fn path(call: &Call<'_>, index: usize) -> Fallible<PathBuf> {
    Ok(call.interpreter.sources.path_from(call.span, &call.get(index, Value::to_text)?))
}

fn load(call: &mut Call<'_>) -> Fallible<Value> {
    let labels =
        if call.choice("labels")? == "intended" { Labels::Intended } else { Labels::Jflap };
    let loaded = call.get(0, |_| formats::load(&path(call, 0)?, labels, call.budget()))?;
    let span = call.span_of(0);
    loaded.warnings.into_iter().for_each(|warning| call.interpreter.warn(warning, span));
    // A file that lists its alphabet has declared it; the others join the set one.
    let extra =
        if loaded.declares_alphabet { Default::default() } else { call.interpreter.set_alphabet() };
    Ok(match loaded.language {
        Language::Automaton(automaton) => Value::Automaton(Machine::placed(
            automaton.widened(&extra, call.budget())?,
            loaded.positions,
        )),
        Language::Regex(regex) => {
            let is_inferred = call.interpreter.settings.alphabet.is_none();
            Value::regex(crate::automata::Regex::new(regex.expr().clone(), &extra), is_inferred)
        }
    })
}

fn save(call: &mut Call<'_>) -> Fallible<Value> {
    let path = path(call, 1)?;
    let extension = formats::extension(&path);
    let is_picture = PictureFormat::of(&extension).is_some() && pictures::is_picture(call.value(0));
    let is_sheet = !is_picture && Format::of(&extension).is_some();
    let mut missing = StandIns::default();
    let bytes = match (&extension[..], PictureFormat::of(&extension)) {
        ("json", _) => (json::write(&*call.automaton(0)?, call.budget())? + "\n").into_bytes(),
        _ if is_sheet => {
            let format = Format::of(&extension).unwrap_or(Format::Text);
            let blocks = crate::explain::typeset(call.value(0), call.interpreter.printer())?;
            let sheet = Sheet {
                title: call.interpreter.settings.title.clone(),
                author: call.interpreter.settings.author.clone(),
                blocks: &blocks,
                is_fragment: false,
            };
            let warning = call.get(1, |_| sheet.write(&path, format, call.budget()))?;
            warning.into_iter().for_each(|warning| call.interpreter.warn(warning, call.span));
            return Ok(Value::Nothing);
        }
        (_, Some(format)) => {
            let figure = pictures::figure(call, format == PictureFormat::Dot)?;
            picture::render(&figure, format, &mut missing, call.budget())?
        }
        _ => {
            return Err(Diagnostic::error(
                call.span_of(1),
                "the extension of this file names no format that fa writes",
            )
            .help(
                "a picture ends in .svg, .png, .tex, .tikz or .dot; a document in .pdf, .tex, \
                 .typ, .html, .md or .txt; an automaton in .json",
            ));
        }
    };
    call.get(1, |_| formats::write_atomically(&path, &bytes))?;
    missing.warning().into_iter().for_each(|warning| call.interpreter.warn(warning, call.span));
    Ok(Value::Nothing)
}
