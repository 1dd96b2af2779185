//! Reading and writing files.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn real_jflap_files_give_the_expected_results() {
    let Some(folder) = shared("jflap") else { return };
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let [file, size, rest] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let code = format!("let L = load({}); size(minimize(L)); words(L, 8)", quote(file));
        let outcome = finish(command().current_dir(&folder).arg("--json"), &code);
        match size {
            "error" => outcome.fails(2, rest),
            _ => assert_eq!(
                outcome.json(),
                [size, rest].map(|text| text.parse::<Value>().unwrap()),
                "{file}"
            ),
        }
    }
}

fn load(name: &str, bytes: &[u8], then: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    finish(command().current_dir(folder.path()).arg("--json"), &then.replace("FILE", &quote(name)))
}

fn jflap_with(label: &str) -> String {
    format!(
        "<structure><type>fa</type><state id=\"7\"><initial/></state><state id=\"2\" \
         name=\"q7\"><final/></state><transition><from>7</from><to>2</to><read>{label}</read></\
         transition></structure>"
    )
}

#[test]
fn a_jflap_label_has_its_own_reading_and_the_intended_one() {
    let cases = [
        ("0, 1", json!(["0, 1"]), json!(["0", "1"])),
        ("a ", json!(["a "]), json!(["a"])),
        ("λ", json!(["λ"]), json!([""])),
        ("[a-b0-1]", json!(["a", "b"]), json!(["0", "1", "a", "b"])),
        ("1-3", json!(["1-3"]), json!(["1", "2", "3"])),
        ("[1-2]", json!(["1", "2"]), json!(["1", "2"])),
        ("&lt;b", json!(["<b"]), json!(["<b"])),
        (",", json!([","]), json!([","])),
        ("", json!([""]), json!([""])),
    ];
    for (label, literal, intended) in cases {
        let outcome = load(
            "m.jff",
            jflap_with(label).as_bytes(),
            "words(load(FILE)); words(load(FILE, labels: \"intended\"))",
        );
        assert_eq!(
            outcome.stderr.contains("from q7 to q7'"),
            literal != intended,
            "{label}: {}",
            outcome.stderr
        );
        assert_eq!(outcome.json(), [literal, intended]);
    }
}

#[test]
fn encodings_and_line_endings_make_no_difference() {
    let text = "@NFA-explicit\n%Initial p\n%Final q # the end\np é q\n";
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let forms: [Vec<u8>; 6] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in forms {
        assert_eq!(
            load("no_extension", &bytes, "words(load(FILE)); read(FILE)").json(),
            [json!(["é"]), json!(text)]
        );
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let automaton = |moves: &str| {
        format!(
            r#"{{"type":"dfa","alphabet":["a"],"states":["p","q1"],"start":["p"],"accepting":[],"transitions":[{moves}]}}"#
        )
    };
    let cases = [
        ("m.jff", String::new(), "the file is empty"),
        ("m.jff", "<structure><type>fa".into(), "not well-formed XML"),
        ("m.jff", "<svg/>".into(), "not a JFLAP file"),
        ("m.jff", "<structure><type>pda</type></structure>".into(), "not a finite automaton: pda"),
        ("m.jff", jflap_with("a").replace("<initial/>", ""), "no initial state"),
        ("m.jff", jflap_with("a").replace("<to>2", "<to>3"), "which no state has"),
        ("m.jff", jflap_with("["), "no range"),
        (
            "m.jff",
            format!("<!DOCTYPE s [<!ENTITY e SYSTEM \"m.jff\">]>{}", jflap_with("&e;")),
            "DTD",
        ),
        ("m.mata", "@NFA-bits\n".into(), "not the explicit format"),
        ("m.mata", "@NFA\n%Initial p\np a\n".into(), "line 3"),
        ("m.json", "{".into(), "not valid JSON"),
        ("m.json", automaton(r#"["p","a","q2"]"#), "did you mean `q1`?"),
        ("m.json", automaton(r#"["p","b","p"]"#), "not in its \"alphabet\""),
        ("m.json", automaton(r#"["p","a","p"],["p","a","q1"]"#), "not deterministic"),
        ("m.png", "PNG\0".into(), "not a text file"),
    ];
    for (name, text, cause) in cases {
        load(name, text.as_bytes(), "load(FILE)").fails(2, cause);
    }
}

#[test]
fn a_failed_save_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("m.json"), "old").unwrap();
    script_in(folder.path(), "save(3, \"m.json\")").fails(2, "expected a language");
    script_in(folder.path(), "save(/a/, \"absent/m.json\")").fails(2, "its folder does not exist");
    assert_eq!(fs::read_to_string(folder.path().join("m.json")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_shared_benchmark_automata_give_the_expected_results() {
    let Some(folder) = shared("bench") else { return };
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let [job, name, result] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let code = match job {
            "minimize" => format!("size(trim(minimize(load(\"minimize/{name}.mata\"))))"),
            _ => format!(
                "load(\"inclusion/{name}-lhs.mata\") <= load(\"inclusion/{name}-rhs.mata\")"
            ),
        };
        assert_eq!(script_in(&folder, &code).success().trim(), result, "{name}");
    }
}
