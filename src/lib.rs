//! Finite automata: the library behind the `fa` language.
//!
//! [`automata`] is the public API. The language, its interpreter and its REPL are reached through
//! the `fa` command.

#![warn(missing_docs)]
#![deny(unsafe_code)]

pub mod automata;
mod builtins;
mod check;
#[doc(hidden)]
pub mod cli;
mod diagram;
mod document;
mod eval;
mod explain;
mod formats;
mod render;
mod repl;
mod syntax;
mod verify;
