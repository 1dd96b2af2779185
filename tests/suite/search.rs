//! `fa search`, against GNU grep and against definitions.

mod fasta;
mod grep;
mod inputs;
mod languages;
mod manual;
mod options;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use crate::support::*;

/// Feeds `input` from a thread, since output that nobody reads would block the command.
fn output_of(command: &mut Command, input: &[u8]) -> Output {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The command may end without reading its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

fn search_command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = command();
    command.current_dir(folder).arg("search").args(arguments);
    command
}

fn outcome_of(command: &mut Command, input: &[u8]) -> Outcome {
    let output = output_of(command, input);
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(!stderr.contains("panicked"), "{stderr}");
    Outcome { code: output.status.code().expect(&stderr), stdout, stderr }
}

fn search(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    outcome_of(&mut search_command(root(), arguments), input.as_ref())
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        Self(folder)
    }

    fn search(&self, arguments: &[&str]) -> Outcome {
        outcome_of(&mut search_command(self.0.path(), arguments), b"")
    }
}

/// The output, which must be the same from a pipe as from a file, on one thread or on several.
#[track_caller]
fn every_way(arguments: &[&str], text: impl AsRef<[u8]>) -> String {
    let (folder, piped) = (Folder::with(&[("text", &text)]), search(arguments, &text));
    assert!(piped.code < 2, "{}", piped.stderr);
    for threads in ["1", "3"] {
        let mut command = search_command(folder.0.path(), arguments);
        let read = outcome_of(command.arg("text").env("FA_THREADS", threads), b"");
        assert!(read.stdout == piped.stdout, "{arguments:?} differs on {threads} threads");
        assert_eq!(read.code, piped.code);
    }
    piped.stdout
}

fn random_text(rng: &mut fastrand::Rng, letters: &str, length: usize) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..length).map(|_| letters[rng.usize(0..letters.len())]).collect()
}
