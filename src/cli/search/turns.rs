//! Letting threads use a value in the order of their chunks.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, PoisonError};

pub struct Turns<T> {
    /// Whose turn it is, and the value.
    state: Mutex<(usize, T)>,
    changed: Condvar,
    is_closed: AtomicBool,
}

impl<T> Turns<T> {
    pub fn new(value: T) -> Self {
        Self { state: Mutex::new((0, value)), changed: Condvar::new(), is_closed: false.into() }
    }

    /// Waits for `turn` and uses the value, unless all turns are called off first.
    pub fn during<R>(&self, turn: usize, with: impl FnOnce(&mut T) -> R) -> Option<R> {
        self.wait_for(turn, |state| with(&mut state.1))
    }

    /// As `during`, and then the next turn begins.
    pub fn finish<R>(&self, turn: usize, with: impl FnOnce(&mut T) -> R) -> Option<R> {
        let result = self.wait_for(turn, |state| {
            state.0 += 1;
            with(&mut state.1)
        });
        self.changed.notify_all();
        result
    }

    pub fn close(&self) {
        self.is_closed.store(true, SeqCst);
        // Taking the lock makes sure that nobody is between the test of the flag and the wait.
        drop(self.state.lock());
        self.changed.notify_all();
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(SeqCst)
    }

    fn wait_for<R>(&self, turn: usize, with: impl FnOnce(&mut (usize, T)) -> R) -> Option<R> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let state = self.changed.wait_while(state, |state| state.0 != turn && !self.is_closed());
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        (!self.is_closed()).then(|| with(&mut state))
    }
}
