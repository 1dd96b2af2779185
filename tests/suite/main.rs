//! All integration tests, as one binary so that they link once.

mod command;
mod constructions;
mod documents;
mod explanations;
mod fast_paths;
mod files;
mod formats;
mod invariants;
mod model;
mod picture_score;
mod pictures;
mod programs;
mod proofs;
mod questions;
mod regexes;
mod round_trip;
mod rules;
mod scripts;
mod search;
mod support;
