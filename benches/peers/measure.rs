//! Running programs, and the table that compares `fa` with a peer.

use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Result;

/// A program runs this many times, or until it has had this long.
const MAX_RUNS: usize = 7;
const PATIENCE: Duration = Duration::from_secs(4);

/// Finds the answer in a program's output and, if it timed itself, the seconds.
type Reading = fn(&str) -> Option<(String, Option<f64>)>;

#[derive(Clone)]
pub struct Run {
    program: String,
    arguments: Vec<String>,
    threads: Option<usize>,
    read: Reading,
}

/// The fastest run, which is the one least disturbed by the rest of the machine.
pub struct Measurement {
    pub answer: String,
    pub seconds: f64,
    pub megabytes: f64,
}

impl Run {
    pub fn new<'a>(program: &str, arguments: impl IntoIterator<Item = &'a str>) -> Self {
        let arguments = arguments.into_iter().map(String::from).collect();
        let read: Reading = |output| Some((output.trim().into(), None));
        Self { program: program.into(), arguments, threads: None, read }
    }

    pub fn fa<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(env!("CARGO_BIN_EXE_fa"), arguments)
    }

    pub fn answering(self, read: Reading) -> Self {
        Self { read, ..self }
    }

    /// The answer, the seconds and the standard error of one run of `command`.
    fn launch(&self, mut command: Command) -> Result<(String, f64, String)> {
        command.args(&self.arguments).stdin(Stdio::null());
        if let Some(threads) = self.threads {
            command.env("FA_THREADS", threads.to_string());
        }
        let started = Instant::now();
        let output = command.output()?;
        let seconds = started.elapsed().as_secs_f64();
        let (stdout, stderr) =
            (String::from_utf8(output.stdout)?, String::from_utf8(output.stderr)?);
        match (self.read)(&stdout).filter(|_| output.status.success()) {
            Some((answer, own_time)) => Ok((answer, own_time.unwrap_or(seconds), stderr)),
            None => Err(format!("{} failed: {stdout}{stderr}", self.program).into()),
        }
    }

    /// The answer and the seconds of one run.
    pub fn once(&self) -> Result<(String, f64)> {
        self.launch(Command::new(&self.program)).map(|(answer, seconds, _)| (answer, seconds))
    }

    /// One run under GNU `time`, which knows the peak memory but adds a millisecond.
    fn with_memory(&self) -> Result<Measurement> {
        let mut time = Command::new("time");
        time.args(["-f", "%M", &self.program]);
        let (answer, seconds, report) = self.launch(time)?;
        let kilobytes: f64 = report.lines().last().unwrap_or_default().parse()?;
        Ok(Measurement { answer, seconds, megabytes: kilobytes / 1024.0 })
    }
}

/// Runs the programs in turn, so that a busy spell on the machine hits them all.
pub fn measure<const N: usize>(runs: [&Run; N]) -> Result<[Measurement; N]> {
    let mut results = Vec::new();
    for run in runs {
        let started = Instant::now();
        results.push((run.with_memory()?, started.elapsed()));
    }
    for _ in 1..MAX_RUNS {
        for (run, (best, spent)) in runs.iter().zip(&mut results).filter(|(_, r)| r.1 < PATIENCE) {
            let started = Instant::now();
            let (answer, seconds) = run.once()?;
            agree(&run.program, &[&best.answer, &answer])?;
            best.seconds = best.seconds.min(seconds);
            *spent += started.elapsed();
        }
    }
    Ok(std::array::from_fn(|_| results.remove(0).0))
}

pub fn agree(name: &str, answers: &[&str]) -> Result<()> {
    match answers.iter().all(|answer| *answer == answers[0]) {
        true => Ok(()),
        false => Err(format!("{name}: the answers differ: {answers:?}").into()),
    }
}

/// Says so if it is not.
pub fn is_installed(program: &str) -> bool {
    let output = Command::new(program).arg("-h").stdin(Stdio::null()).output();
    let is_absent = output.is_err_and(|error| error.kind() == ErrorKind::NotFound);
    if is_absent {
        println!("skipped: {program} is not installed");
    }
    !is_absent
}

pub fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", usize::from(seconds < 0.01), seconds * 1000.0)
}

/// A table with a row for each workload, printed as it is measured.
pub struct Comparison {
    /// For each row, the speed-ups on one thread and on all.
    ratios: Vec<[f64; 2]>,
}

impl Comparison {
    pub fn new(answer: &str, peer: &str) -> Self {
        println!(
            "| Workload | {answer} | {peer} | fa, one thread | Speed-up | fa, all threads \
             | Speed-up | {peer} memory | fa memory |"
        );
        println!("|---{}|", "|--:".repeat(8));
        Self { ratios: Vec::new() }
    }

    pub fn add(&mut self, name: &str, fa: &Run, peer: &Run, expected: Option<&str>) -> Result<()> {
        let [theirs, one, all] = measure([peer, &Run { threads: Some(1), ..fa.clone() }, fa])?;
        let answer = expected.unwrap_or(&theirs.answer);
        agree(name, &[answer, &theirs.answer, &one.answer, &all.answer])?;
        let ratios = [&one, &all].map(|ours| theirs.seconds / ours.seconds);
        println!(
            "| {name} | {answer} | {} | {} | {:.1}× | {} | {:.1}× | {:.0} MB | {:.0} MB |",
            milliseconds(theirs.seconds),
            milliseconds(one.seconds),
            ratios[0],
            milliseconds(all.seconds),
            ratios[1],
            theirs.megabytes,
            one.megabytes.max(all.megabytes),
        );
        self.ratios.push(ratios);
        Ok(())
    }

    pub fn finish(self) {
        let column = |at: usize| self.ratios.iter().map(move |row| row[at]);
        let mean = |at| (column(at).map(f64::ln).sum::<f64>() / self.ratios.len() as f64).exp();
        let worst = |at| column(at).fold(f64::INFINITY, f64::min);
        println!("| **Geometric mean** | | | | **{:.1}×** | | **{:.1}×** | | |", mean(0), mean(1));
        println!("| **Worst** | | | | **{:.1}×** | | **{:.1}×** | | |", worst(0), worst(1));
    }
}
