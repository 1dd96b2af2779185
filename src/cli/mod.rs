//! The `fa` command: arguments, the terminal and exit codes.

mod arguments;
pub(crate) mod console;
mod pages;
pub(crate) mod progress;
mod search;
mod watch;

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use signal_hook::consts::SIGINT;

use self::arguments::{Options, Task};
use self::console::Console;
use self::pages::Pages;
use crate::automata::{Budget, LimitExceeded};
use crate::eval::{Host, Interpreter, STACK_SIZE};
use crate::render::document::Sheet;
use crate::syntax::diagnostic::{Diagnostic, Fallible, Severity};
use crate::syntax::sandbox::Sandbox;
use crate::syntax::source::Source;
use crate::{formats, repl};

/// How long past the timeout one step that cannot be interrupted may run.
const TIMEOUT_GRACE: Duration = Duration::from_secs(1);

/// Runs the command. `memory_in_use` gives the bytes allocated, for `--max-memory`.
pub fn main(memory_in_use: fn() -> usize) -> ExitCode {
    let options = arguments::parse();
    let worker = std::thread::Builder::new().stack_size(STACK_SIZE);
    let outcome = match worker.spawn(move || run(&options, memory_in_use)) {
        Ok(worker) => worker.join().unwrap_or(Some(Severity::Error)),
        Err(error) => {
            fail(&Diagnostic::limit(format!("there is too little memory to start: {error}")))
        }
    };
    exit_code(outcome).into()
}

fn exit_code(outcome: Option<Severity>) -> u8 {
    match outcome {
        None | Some(Severity::Warning | Severity::OutputClosed) => 0,
        Some(Severity::FailedAssertion) => 1,
        Some(Severity::Error) => 2,
        Some(Severity::Limit) => 3,
        Some(Severity::Interrupted) => 130,
    }
}

fn fail(error: &Diagnostic) -> Option<Severity> {
    if error.severity != Severity::OutputClosed {
        console::report(error, &Default::default());
    }
    Some(error.severity)
}

fn run(options: &Options, memory_in_use: fn() -> usize) -> Option<Severity> {
    let interrupt = Arc::new(AtomicBool::new(false));
    let budget = Budget::default()
        .with_max_states(options.max_states)
        .with_max_memory(options.max_memory, memory_in_use)
        .with_interrupt(interrupt.clone());

    if let Task::Print(text) = &options.task {
        return console::write_raw(text).err().and_then(|error| fail(&error));
    }
    let timed = || {
        options
            .timeout
            .inspect(|&timeout| enforce(timeout))
            .into_iter()
            .fold(budget.clone(), Budget::with_timeout)
    };
    if let Task::Check(files) = &options.task {
        let budget = timed();
        return files.iter().map(|file| check(file, options, &budget)).max().flatten();
    }
    if let Task::Search(arguments) = &options.task {
        return search::run(arguments, &timed());
    }
    let budget = progress::observed(budget);
    if options.stays || matches!(options.task, Task::Default) && io::stdin().is_terminal() {
        if options.output.is_some() {
            return fail(
                &Diagnostic::unplaced("`-o` needs a script").help("run `fa hw.fa -o hw.pdf`"),
            );
        }
        // Not even a second Ctrl-C ends the REPL, since that would lose every name.
        let _ = signal_hook::flag::register(SIGINT, interrupt.clone());
        let (timeout, is_json, sandbox) =
            (options.timeout, options.json, sandbox(options, options.script()));
        let setup = repl::Setup { budget, interrupt, timeout, is_json, sandbox };
        return repl::run(setup, options.script()).err().and_then(|error| fail(&error));
    }
    if let (Task::File(file), true) = (&options.task, options.watch) {
        catch_interrupts(&interrupt);
        return watch::repeat(file, &interrupt, || {
            let (outcome, interpreter) = run_script(options, budget.clone(), || ());
            (outcome, interpreter.sources.files.take())
        });
    }
    let (outcome, interpreter) = run_script(options, budget, || {
        catch_interrupts(&interrupt);
        options.timeout.into_iter().for_each(enforce);
    });
    // The process is about to end, which frees millions of states faster than dropping them.
    std::mem::forget(interpreter);
    outcome
}

/// Runs the script once, and writes its document. `when_read` is called before it starts.
fn run_script(
    options: &Options,
    budget: Budget,
    when_read: impl FnOnce(),
) -> (Option<Severity>, Interpreter) {
    let pages = Pages::default();
    let host: Box<dyn Host> = match options.output {
        Some(_) => Box::new(pages.clone()),
        None => Box::new(Console::new(options.json)),
    };
    let mut interpreter = Interpreter::new(host, budget);
    interpreter.sources.sandbox = sandbox(options, options.script());
    let source = match &options.task {
        Task::Code(code) => {
            Ok(interpreter.sources.add("<command line>", code.clone(), Path::new("")))
        }
        Task::File(file) => read_script(file, &mut interpreter),
        _ => read_script(Path::new("-"), &mut interpreter),
    };
    when_read();
    if let Some(timeout) = options.timeout {
        interpreter.budget = interpreter.budget.clone().with_timeout(timeout);
    }
    let mut outcome = source.map_or_else(|error| fail(&error), |source| interpreter.run(&source));
    if let Some((path, format)) =
        options.output.as_ref().filter(|_| outcome < Some(Severity::Error))
    {
        let (title, author) =
            (interpreter.settings.title.clone(), interpreter.settings.author.clone());
        let (is_fragment, is_one_file) = (options.fragment, options.sandbox);
        let sheet = Sheet { title, author, blocks: &pages.take(), is_fragment, is_one_file };
        let is_the_script = options.script().is_some_and(|file| formats::is_same_file(file, path));
        let problem = match is_the_script {
            true => Some(Diagnostic::unplaced("the output would replace the script itself")),
            false => sheet.write(path, *format, &interpreter.budget).unwrap_or_else(Some),
        };
        outcome = outcome.max(problem.and_then(|problem| fail(&problem)));
    }
    progress::clear();
    (outcome, interpreter)
}

/// Code that is in no file has the working folder.
fn sandbox(options: &Options, script: Option<&Path>) -> Option<Sandbox> {
    options.sandbox.then(|| Sandbox::of(formats::folder_of(script.unwrap_or(Path::new("")))))
}

fn check(file: &Path, options: &Options, budget: &Budget) -> Option<Severity> {
    let mut interpreter = Interpreter::new(Box::new(Console::new(options.json)), budget.clone());
    interpreter.sources.sandbox = sandbox(options, Some(file));
    match read_script(file, &mut interpreter) {
        Ok(source) => interpreter.check(&source).is_none().then_some(Severity::Error),
        Err(error) => fail(&error),
    }
}

/// The script in a file, or on standard input for `-`.
fn read_script(file: &Path, interpreter: &mut Interpreter) -> Fallible<Rc<Source>> {
    if file == Path::new("-") {
        let text = formats::read_all(io::stdin().by_ref(), "standard input", &interpreter.budget)?;
        return Ok(interpreter.sources.add("<stdin>", text, Path::new("")));
    }
    if formats::holds_automaton(file) {
        let name = file.display();
        return Err(Diagnostic::unplaced(format!("`{name}` holds an automaton, not a script"))
            .help(format!("to see it, run: fa -e 'load(\"{name}\")'")));
    }
    let text = formats::read_text(file, &interpreter.budget)?;
    Ok(interpreter.sources.add_file(file, text))
}

/// The first Ctrl-C raises the flag. If nothing has noticed by the second, that ends the process.
fn catch_interrupts(flag: &Arc<AtomicBool>) {
    let code = exit_code(Some(Severity::Interrupted)).into();
    // Without the handlers Ctrl-C still stops the process, so a failure here is no error.
    let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, code, flag.clone());
    let _ = signal_hook::flag::register(SIGINT, flag.clone());
}

/// Ends the process if it is stuck in one step, such as reading a pipe, past the timeout.
fn enforce(timeout: Duration) {
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(timeout.saturating_add(TIMEOUT_GRACE));
        std::process::exit(exit_code(fail(&LimitExceeded::Time(timeout).into())).into());
    });
}
