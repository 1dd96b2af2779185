//! The programs that automata compile to, built and run against `accepts`.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::model::{Model, words_up_to};
use crate::support::*;

/// Code for a language, and the words to try.
fn cases() -> Vec<(String, Vec<String>)> {
    let mut rng = Rng::with_seed(5);
    let is_rich = |model: &Model| {
        (4..30).contains(&words_up_to("abc", 4).iter().filter(|word| model.accepts(word)).count())
    };
    let models = std::iter::repeat_with(|| Model::random(&mut rng, 6)).filter(is_rich).take(2);
    let mut cases: Vec<_> = models.map(|model| (model.literal(), words_up_to("abcd", 4))).collect();
    let signs = r#"/(\\+\"+'\*\/+é$+🤖+[0-9]+\t+\ )*\?/"#;
    cases.push((signs.into(), words_up_to("\\\"'*/éè$🤖5\t ?", 3)));
    cases.push((r#"/("ab" "é"? + "a")*/"#.into(), words_up_to("abé ", 5)));
    cases.push(("/∅/".into(), words_up_to("a", 1)));
    cases
}

/// `build` makes a program of the source in the folder, or finds that its compiler is absent.
fn assert_programs_agree(extension: &str, build: impl Fn(&Path) -> Option<Command>) {
    for (language, words) in cases() {
        let folder = tempfile::tempdir().unwrap();
        let list: Vec<String> = words.iter().map(|word| quote(word)).collect();
        let code = format!(
            "let L = {language}; save(L, \"match.{extension}\")\n\
             [w for w in [{}] if accepts(L, w)]",
            list.join(", ")
        );
        let accepted = finish(command().current_dir(&folder).arg("--json"), &code).json().remove(0);
        let accepted: Vec<&str> =
            accepted.as_array().unwrap().iter().flat_map(|w| w.as_str()).collect();

        // Lines that are not text come first, line ends vary, and the last line has none.
        let mut input = b"a\xff\n\0\n".to_vec();
        input.extend(words.join("\n").replacen('\n', "\r\n", words.len() / 2).bytes());
        fs::write(folder.path().join("words"), input).unwrap();
        let Some(mut program) = build(folder.path()) else { return };
        let output =
            program.stdin(File::open(folder.path().join("words")).unwrap()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!(printed.lines().collect::<Vec<_>>(), accepted, "{language}");
    }
}

#[test]
fn c_programs_accept_the_same_words() {
    assert_programs_agree("c", |folder| {
        let arguments =
            ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-omatch", "match.c"];
        outside_program(folder, "cc", &arguments).map(|_| Command::new(folder.join("match")))
    });
}

#[test]
fn rust_programs_accept_the_same_words() {
    assert_programs_agree("rs", |folder| {
        outside_program(folder, "rustc", &["-Dwarnings", "match.rs"])
            .map(|_| Command::new(folder.join("match")))
    });
}

#[test]
fn python_programs_accept_the_same_words() {
    assert_programs_agree("py", |folder| {
        outside_program(folder, "python3", &["--version"])?;
        let mut python = Command::new("python3");
        python.arg("-Werror").arg(folder.join("match.py"));
        Some(python)
    });
}
