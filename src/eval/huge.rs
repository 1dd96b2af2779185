//! Bounding and stopping work on huge numbers, whose arithmetic never looks at the budget.

use std::sync::mpsc;
use std::time::Duration;

use crate::automata::{Budget, Int, Limited};
use crate::syntax::diagnostic::{Diagnostic, Fallible};

/// About five million digits. One operation on such numbers already takes seconds.
const MAX_INT_BITS: u64 = 1 << 24;

/// On fewer bits, any operation is over in a few hundredths of a second.
const QUICK_BITS: u64 = 1 << 19;

const PATIENCE: Duration = Duration::from_millis(10);

pub(super) fn check_bits(bits: u64) -> Fallible<()> {
    if bits > MAX_INT_BITS {
        return Err(Diagnostic::limit("this number would have more than five million digits"));
    }
    Ok(())
}

/// The number that `digits` are in `base`, if they are one.
#[inline]
pub fn parsed(digits: &str, base: u32, budget: &Budget) -> Fallible<Option<Int>> {
    let bits = digits.len() as u64 * u64::from(base.ilog2());
    if bits < QUICK_BITS {
        return Ok(Int::parse(digits, base));
    }
    check_bits(bits)?;
    let digits: std::sync::Arc<str> = digits.into();
    Ok(interruptibly(bits, budget, move || Int::parse(&digits, base))?)
}

/// Does `work` on numbers of this many `bits`. If it is long, another thread does it, and is left
/// to finish alone when a limit is reached.
#[inline]
pub(super) fn interruptibly<T: Send + 'static>(
    bits: u64,
    budget: &Budget,
    work: impl FnOnce() -> T + Clone + Send + 'static,
) -> Limited<T> {
    if bits >= QUICK_BITS {
        let ((sender, receiver), work) = (mpsc::channel(), work.clone());
        // If no thread starts, the sender is dropped, and the work is done here after all.
        let _ = std::thread::Builder::new().spawn(move || sender.send(work()).is_ok());
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => return Ok(result),
                Err(mpsc::RecvTimeoutError::Timeout) => budget.poll()?,
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
            }
        }
    }
    Ok(work())
}
