//! Output, and reading and writing files. Paths are relative to the script.

use std::path::PathBuf;

use super::{Builtin, Call, Opt};
use crate::eval::value::Value;
use crate::formats::{self, Labels, Language, json};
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
        parameters: &["M", "path"],
        options: &[],
        summary: "Writes an automaton as `.json`. A failure leaves the old file whole.",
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
        Language::Automaton(automaton) => automaton.widened(&extra, call.budget())?.into(),
        Language::Regex(regex) => {
            let is_inferred = call.interpreter.settings.alphabet.is_none();
            Value::regex(crate::automata::Regex::new(regex.expr().clone(), &extra), is_inferred)
        }
    })
}

fn save(call: &mut Call<'_>) -> Fallible<Value> {
    let path = path(call, 1)?;
    if formats::extension(&path) != "json" {
        let error = Diagnostic::error(
            call.span_of(1),
            "the extension of this file names no format that fa writes",
        );
        return Err(error.help("end the name with `.json`"));
    }
    let text = json::write(&*call.automaton(0)?, call.budget())? + "\n";
    call.get(1, |_| formats::write_atomically(&path, text.as_bytes())).map(|()| Value::Nothing)
}
