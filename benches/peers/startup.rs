//! Starting and doing next to nothing, against foma.

use crate::Result;
use crate::measure::{Run, agree, is_installed};

const RUNS: usize = 301;

pub fn run() -> Result<()> {
    if !is_installed("foma") {
        return Ok(());
    }
    let (foma, fa) = (Run::new("foma", ["-q", "-s"]), Run::fa(["-e", "1"]));
    let (mut theirs, mut ours) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        theirs.push(foma.once()?.1);
        let (answer, seconds) = fa.once()?;
        agree("start-up", &["1", &answer])?;
        ours.push(seconds);
    }
    let [theirs, ours] = [theirs, ours].map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2] * 1000.0
    });
    println!("| `foma -q -s` | `fa -e 1` | Ratio |\n|--:|--:|--:|");
    println!("| {theirs:.2} ms | {ours:.2} ms | {:.1}× |", ours / theirs);
    Ok(())
}
