//! All integration tests, as one binary so that they link once.

mod command;
mod constructions;
mod files;
mod model;
mod questions;
mod regexes;
mod round_trip;
mod scripts;
mod support;
