//! The `fa` command.

use std::alloc::System;
use std::process::ExitCode;

use cap::Cap;

/// It only counts. The limit is checked where work can stop cleanly, not inside an allocation.
#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

fn main() -> ExitCode {
    fa::cli::main(|| ALLOCATOR.allocated())
}
