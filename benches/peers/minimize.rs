//! Determinising and minimising, against foma.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;

use crate::Result;
use crate::inputs::{self, written};
use crate::measure::{Comparison, Run, is_installed};

pub fn run() -> Result<()> {
    let Some(workloads) = inputs::shared("minimize") else { return Ok(()) };
    if !is_installed("foma") {
        return Ok(());
    }
    let mut table = Comparison::new("States", "foma");
    for (name, stem, states) in workloads {
        let file = format!("{stem}.mata");
        let att = written(&format!("{name}.att"), to_att(&fs::read_to_string(&file)?)?)?;
        let read = format!("read att {att}");
        let steps = [
            "set minimal OFF",
            &read,
            "determinize net",
            "set minimal ON",
            "minimize net",
            "print size",
        ];
        let steps = steps.into_iter().flat_map(|step| ["-e", step]);
        let foma = Run::new("foma", ["-q"].into_iter().chain(steps).chain(["-s"]));
        let fa = Run::fa(["-e", &format!("size(trim(minimize(load({file:?}))))")]);
        table.add(&name, &fa, &foma.answering(size_in_report), Some(&states))?;
    }
    table.finish();
    Ok(())
}

/// The number before `states` in foma's last line.
fn size_in_report(output: &str) -> Option<(String, Option<f64>)> {
    let (before, _) = output.rsplit_once(" states")?;
    Some((before.split_whitespace().last()?.into(), None))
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
