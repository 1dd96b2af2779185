//! A construction by rule, against the same search in plain Python.

use crate::Result;
use crate::measure::{Comparison, Run, is_installed};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/multiples.py");
const DIVISOR: &str = "1000003";

pub fn run() -> Result<()> {
    if !is_installed("python3") {
        return Ok(());
    }
    let rules =
        format!("alphabet \"01\"; start 0; accept 0; r -b-> (2 * r + int(b)) mod {DIVISOR}");
    let fa = Run::fa(["-e", &format!("size(dfa {{ {rules} }})")]);
    let python = Run::new("python3", [SCRIPT, DIVISOR]);
    Comparison::new("States", "Python").add("multiples", &fa, &python, Some(DIVISOR))
}
