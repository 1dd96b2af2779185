//! Times `fa` against foma on the automata in `../shared/bench`, as whole processes.
//!
//! Run it with `cargo bench --bench peers`. It needs `foma` and GNU `time` on the PATH.

use std::collections::HashMap;
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RUNS: usize = 5;

struct Measurement {
    seconds: f64,
    megabytes: f64,
    output: String,
}

/// The fastest of a few runs, which is the one least disturbed by the rest of the machine.
fn measure(program: &str, arguments: &[&str]) -> Result<Measurement> {
    let mut runs = Vec::new();
    while runs.len() < RUNS {
        let started = Instant::now();
        let output = Command::new("time").args(["-f", "%M", program]).args(arguments).output()?;
        let seconds = started.elapsed().as_secs_f64();
        let report = String::from_utf8(output.stderr)?;
        if !output.status.success() {
            return Err(format!("{program} failed: {report}").into());
        }
        let megabytes = report.lines().last().unwrap_or("").parse::<f64>()? / 1024.0;
        runs.push(Measurement { seconds, megabytes, output: String::from_utf8(output.stdout)? });
    }
    runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or_else(|| "no runs".into())
}

/// The automaton in foma's AT&T text. foma wants state 0 as the only start, so a new one gets
/// the moves of all the starts.
fn to_att(mata: &str) -> Result<String> {
    let mut ids: HashMap<&str, usize> = HashMap::new();
    let (mut starts, mut finals, mut moves) = (Vec::new(), Vec::new(), Vec::new());
    for line in mata.lines() {
        let mut id = |name| {
            let next = ids.len() + 1;
            *ids.entry(name).or_insert(next)
        };
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["%Initial", ref names @ ..] => starts.extend(names.iter().map(|name| id(name))),
            ["%Final", ref names @ ..] => finals.extend(names.iter().map(|name| id(name))),
            [from, symbol, to] if !from.starts_with('%') => moves.push((id(from), symbol, id(to))),
            _ => {}
        }
    }
    let from_start = moves.iter().filter(|(from, ..)| starts.contains(from));
    let mut all: Vec<_> = from_start.map(|&(_, symbol, to)| (0, symbol, to)).collect();
    all.extend(moves);
    all.sort_unstable();
    all.dedup();
    if starts.iter().any(|start| finals.contains(start)) {
        finals.push(0);
    }
    let mut att = String::new();
    all.iter().try_for_each(|(from, on, to)| writeln!(att, "{from}\t{to}\ts{on}\ts{on}"))?;
    finals.iter().try_for_each(|state| writeln!(att, "{state}"))?;
    Ok(att)
}

fn main() -> Result<()> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/bench");
    let Ok(expected) = fs::read_to_string(shared.join("expected.tsv")) else {
        println!("skipped: ../shared/bench is absent");
        return Ok(());
    };
    println!("| Workload | States | fa | foma | Speed-up | fa memory | foma memory |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for line in expected.lines() {
        let ["minimize", name, states] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let file = shared.join(format!("minimize/{name}.mata"));
        let att = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.att"));
        fs::write(&att, to_att(&fs::read_to_string(&file)?)?)?;

        let code = format!("size(trim(minimize(load({file:?}))))");
        let ours = measure(env!("CARGO_BIN_EXE_fa"), &["-e", &code])?;
        let read = format!("read att {}", att.display());
        let steps = [
            "set minimal OFF",
            &read,
            "determinize net",
            "set minimal ON",
            "minimize net",
            "print size",
        ];
        let steps = steps.into_iter().flat_map(|step| ["-e", step]);
        let theirs =
            measure("foma", &["-q"].into_iter().chain(steps).chain(["-s"]).collect::<Vec<_>>())?;
        if ours.output.trim() != states || !theirs.output.contains(&format!(" {states} states")) {
            return Err(format!(
                "{name}: the answers differ: {} and {}",
                ours.output, theirs.output
            )
            .into());
        }
        let ratio = theirs.seconds / ours.seconds;
        ratios.push(ratio);
        println!(
            "| {name} | {states} | {:.3} s | {:.3} s | {ratio:.1}× | {:.0} MB | {:.0} MB |",
            ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes
        );
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nGeometric mean: {mean:.1}×");
    Ok(())
}
