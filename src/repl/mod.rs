//! The interactive prompt.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Config, Editor, Helper};

use crate::cli::console::write_line;
use crate::eval::Interpreter;
use crate::syntax::diagnostic::{Diagnostic, Fallible};
use crate::syntax::source::Sources;

const GREETING: &str =
    concat!("fa ", env!("CARGO_PKG_VERSION"), ". Try minimize(/(0+1)*01/). Ctrl-D leaves.");

/// Asks for another line while the input is unfinished.
struct Input;

impl Validator for Input {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let source = Sources::default().add("", context.input().into(), Path::new(""));
        let is_unfinished = crate::syntax::parse(&source).is_unfinished;
        Ok(if is_unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::completion::Completer for Input {
    type Candidate = String;
}

impl rustyline::hint::Hinter for Input {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Input {}

impl Helper for Input {}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::data_dir()?.join("fa");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

pub fn run(
    mut interpreter: Interpreter,
    interrupt: &AtomicBool,
    timeout: Option<Duration>,
) -> Fallible<()> {
    let failed =
        |error: ReadlineError| Diagnostic::unplaced(format!("cannot use the terminal: {error}"));
    let config =
        Config::builder().max_history_size(10_000).map_err(failed)?.auto_add_history(true).build();
    let mut editor: Editor<Input, FileHistory> = Editor::with_config(config).map_err(failed)?;
    editor.set_helper(Some(Input));
    // The REPL works without its history, so failing to read or write that is no error.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));
    write_line(GREETING.into())?;
    for number in 1.. {
        let input = match editor.readline("fa> ") {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(failed(error)),
        };
        history.iter().for_each(|file| _ = editor.append_history(file));
        interrupt.store(false, Ordering::Relaxed);
        if let Some(timeout) = timeout {
            interpreter.budget = interpreter.budget.clone().with_timeout(timeout);
        }
        let source = interpreter.sources.add(&format!("<input {number}>"), input, Path::new(""));
        interpreter.run(&source);
    }
    Ok(())
}
