//! NFA inclusion, against Mata's Python package.

use crate::Result;
use crate::inputs;
use crate::measure::{Comparison, Run};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/mata_inclusion.py");

pub fn run() -> Result<()> {
    let Some(workloads) = inputs::shared("inclusion") else { return Ok(()) };
    let python = std::env::var("MATA_PYTHON").unwrap_or_else(|_| "python3".into());
    if Run::new(&python, ["-c", "import libmata"]).once().is_err() {
        println!("skipped: {python} cannot import libmata; set MATA_PYTHON to one that can");
        return Ok(());
    }
    let mut table = Comparison::new("Included", "Mata");
    for (name, stem, answer) in workloads {
        let (left, right) = (format!("{stem}-lhs.mata"), format!("{stem}-rhs.mata"));
        let mata = Run::new(&python, [SCRIPT, &left, &right]).answering(|output| {
            let (answer, seconds) = output.trim().split_once(' ')?;
            Some((answer.into(), Some(seconds.parse().ok()?)))
        });
        let fa = Run::fa(["-e", &format!("load({left:?}) <= load({right:?})")]);
        table.add(&name, &fa, &mata, Some(&answer))?;
    }
    table.finish();
    Ok(())
}
