//! All integration tests, as one binary so that they link once.

mod command;
mod constructions;
mod files;
mod model;
mod picture_score;
mod pictures;
mod questions;
mod regexes;
mod round_trip;
mod scripts;
mod support;
