//! Stopping work on huge numbers, whose arithmetic never looks at the budget.

use std::sync::mpsc;
use std::time::Duration;

use crate::automata::{Budget, Limited};

/// On fewer bits, any operation is over in a few hundredths of a second.
const QUICK_BITS: u64 = 1 << 19;

const PATIENCE: Duration = Duration::from_millis(10);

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
