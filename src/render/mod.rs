//! Results and messages in the form that the reader gets them.

pub mod diagnostic;
pub mod json;
