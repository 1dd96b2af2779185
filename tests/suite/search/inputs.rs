//! Awkward texts, and patterns that are slow for other matchers.

use std::io::{BufRead, BufReader};

use fastrand::Rng;

use super::*;

#[test]
fn line_ends_of_every_kind() {
    assert_eq!(every_way(&["b$"], "ab\r\nb\rc\nb"), "ab\r\nb\n");
    assert_eq!(every_way(&["-ob", "a.*"], "ab\r\nac\r\n"), "0:ab\n4:ac\n");
    assert_eq!(every_way(&["-n", "\r$"], "a\nb\r\n"), "2:b\r\n");
    assert_eq!(every_way(&["-c", ""], ""), "0\n");
}

#[test]
fn damaged_characters_match_nothing_and_spoil_nothing() {
    let text = b"a\xffb\nab\xe2\x86\na\xc3\xa9b\n";
    assert_eq!(every_way(&["-n", "a.b"], text), "3:aéb\n");
    assert_eq!(every_way(&["-c", "b"], text), "3\n");
    assert_eq!(output_of(&mut search_command(root(), &["-w", "a"]), text).stdout, b"a\xffb\n");
}

#[test]
fn marks_and_utf16_are_decoded() {
    let text = "één line\r\ntwo lines 𝒜\r\n".repeat(30_000);
    let expected = every_way(&["-no", "^één|𝒜$"], &text);
    assert_eq!(expected.lines().count(), 60_000);
    let marked = format!("\u{feff}{text}");
    assert!(every_way(&["-no", "^één|𝒜$"], &marked) == expected);
    for (text, order) in [(&marked, u16::to_le_bytes as fn(_) -> _), (&marked, u16::to_be_bytes)] {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
        assert!(every_way(&["-no", "^één|𝒜$"], bytes) == expected);
    }
    let unmarked: Vec<u8> = "one\ntwo\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(every_way(&["tw"], unmarked), "two\n");
    assert_eq!(every_way(&["-ob", "b"], "\u{feff}ab"), "4:b\n");
}

#[test]
fn binary_files_are_reported() {
    let outcome = search(&["a"], "ab\nc\0a\0a\n");
    assert_eq!(outcome.stdout, "");
    outcome.fails(0, "(standard input): binary file matches");
    assert_eq!(every_way(&["-c", "a"], "ab\nc\0a\0a\n"), "3\n");
    assert_eq!(every_way(&["-an", "c.a"], "ab\nc\0a\n"), "2:c\0a\n");
    assert_eq!(search(&["z"], "a\0").stderr, "");
    let lines = "a line\n".repeat(100_000);
    assert!(every_way(&["line"], format!("{lines}\0{lines}")) == lines);
}

#[test]
fn large_outputs_keep_their_order() {
    let text = random_text(&mut Rng::with_seed(1), "aaabbbcé\n", 1_500_000);
    let (mut expected, mut offset) = (String::new(), 0);
    for (index, line) in text.split_terminator('\n').enumerate() {
        if !line.contains("abc") {
            expected += &format!("{}:{offset}:{line}\n", index + 1);
        }
        offset += line.len() + 1;
    }
    assert!(every_way(&["-vnb", "abc"], &text) == expected);
    assert_eq!(every_way(&["-vc", "abc"], &text), format!("{}\n", expected.lines().count()));
}

#[test]
fn a_line_may_be_longer_than_any_buffer() {
    let text = format!("ab\n{}ab\r\nb\nab", "é".repeat(9_000_000));
    assert_eq!(every_way(&["-c", "^é*ab$"], &text), "3\n");
    assert_eq!(every_way(&["-vc", "éa"], &text), "3\n");
    assert_eq!(every_way(&["-nbo", "éab"], &text), "2:18000001:éab\n");
}

/// Trying each start in turn would take some 10¹¹ steps for each of these.
#[test]
fn matches_are_placed_in_linear_time() {
    let run = "a".repeat(500_000);
    assert_eq!(search(&["-o", "a|a*b"], &run).success().len(), 2 * run.len());
    assert_eq!(search(&["-ob", "a*b|c"], run.clone() + "c").success(), "500000:c\n");
    assert_eq!(search(&["-ow", "(a*)*b|c"], run + " c").success(), "c\n");
    let code = r#"len(search(/a+a*b/, repeat("a", 500000)))"#;
    assert_eq!(script(code).success(), "500000\n");
}

#[test]
fn a_dfa_that_blows_up_changes_no_answer() {
    let rng = &mut Rng::with_seed(2);
    for gap in [24, 100, 1100] {
        let count = 100_000 / gap / (1 + gap / 500);
        let lines: Vec<String> = (0..count).map(|_| random_text(rng, "ab", 2 * gap)).collect();
        let expected = lines.iter().filter(|line| line.as_bytes()[gap - 1] == b'a').count();
        let found = search(&["-c", &format!("a[ab]{{{gap}}}$")], lines.join("\n"));
        assert_eq!(found.success(), format!("{expected}\n"));
    }
}

#[test]
fn a_pipe_need_not_end() {
    let mut child = search_command(root(), &["-n", "b"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for number in [2, 4] {
        input.write_all(b"a\nb\n").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), format!("{number}:b"));
    }
    // When the reader goes, so does the search.
    drop(output);
    while input.write_all(b"b\n").is_ok() {}
    assert!(child.wait().unwrap().success());

    let mut child = search_command(root(), &["-q", "ba"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    while input.write_all(&b"ab".repeat(4096)).is_ok() {}
    assert!(child.wait().unwrap().success());
}
