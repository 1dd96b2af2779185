//! Random patterns, flags and texts, with GNU grep as the judge.

use fastrand::Rng;

use super::*;
use crate::model::for_seeds;

fn grep(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("grep");
    command.current_dir(folder).env("LC_ALL", "C.UTF-8").args(arguments);
    command.env_remove("GREP_COLORS").env_remove("GREP_COLOR");
    command
}

fn has_gnu_grep() -> bool {
    let version = grep(root(), &["--version"]).output();
    let is_there = version.is_ok_and(|version| version.stdout.starts_with(b"grep (GNU grep)"))
        && output_of(&mut grep(root(), &["-x", "."]), "é".as_bytes()).status.success();
    if !is_there {
        skip("GNU grep with the C.UTF-8 locale is not installed");
    }
    is_there
}

/// Conditions are kept out of repeated groups, where grep's own matchers disagree with each other.
fn random_pattern(rng: &mut Rng, depth: usize) -> String {
    let atoms = r"a a a b b c A é É _ - 1 . . \. \w \W \s \S [ab] [^a] [a-c] [^é-] []a] [a\] [[:upper:]]
                  [[:alpha:]1] [^[:space:]] [[:punct:]] () a{ }";
    let atoms: Vec<&str> = atoms.split_whitespace().chain([" "]).collect();
    let piece = |rng: &mut Rng| {
        let body = match rng.usize(0..10) {
            0 | 1 if depth < 2 => format!("({})", random_pattern(rng, depth + 1)),
            2 if depth == 0 => {
                return rng.choice(["^", "$", r"\<", r"\>", r"\b", r"\B"]).unwrap().to_string();
            }
            _ => rng.choice(&atoms).unwrap().to_string(),
        };
        let repeats = ["*", "+", "?", "{2}", "{1,3}", "{2,}", "{,2}"];
        body + repeats.get(rng.usize(0..20)).unwrap_or(&"")
    };
    let branch = |rng: &mut Rng| (0..rng.usize(1..5)).map(|_| piece(rng)).collect::<String>();
    let branches = (0..rng.choice([1, 1, 2, 3]).unwrap()).map(|_| branch(rng));
    branches.collect::<Vec<_>>().join("|").replace("{}", "{a}").replace("{1}", "{a}")
}

fn random_flags(rng: &mut Rng) -> Vec<&'static str> {
    let common = ["-n", "-o", "-b", "-i", "--color=always"].map(|flag| (flag, 3));
    let rare = ["-c", "-v", "-w", "-x", "-H", "-h"].map(|flag| (flag, 7));
    let all = common.into_iter().chain(rare).chain([("-l", 20), ("-q", 20)]);
    let mut flags: Vec<_> = all.filter(|&(_, odds)| rng.usize(0..odds) == 0).map(|f| f.0).collect();
    rng.shuffle(&mut flags);
    flags
}

#[track_caller]
fn assert_agrees(folder: &Folder, syntax: &str, arguments: &[&str]) {
    let theirs = outcome_of(grep(folder.0.path(), &[syntax]).args(arguments), b"");
    let ours = folder.search(&[&[syntax], arguments].concat());
    let mut pairs = ours.stdout.lines().zip(theirs.stdout.lines());
    assert_eq!(pairs.find(|(ours, theirs)| ours != theirs), None, "{syntax} {arguments:?}");
    assert!(ours.stdout == theirs.stdout, "{syntax} {arguments:?}");
    assert_eq!(ours.code, theirs.code, "{syntax} {arguments:?} {}{}", ours.stderr, theirs.stderr);
}

const LETTERS: &str = "aaaabbbcABéÉ_-1.{   \n\n\n";

#[test]
fn random_searches_agree() {
    if !has_gnu_grep() {
        return;
    }
    for_seeds(300, |rng| {
        let folder = Folder::with(&["1", "2"].map(|name| (name, random_text(rng, LETTERS, 600))));
        let is_plain = rng.usize(0..5) == 0;
        let patterns: Vec<String> = (0..rng.usize(1..3))
            .map(|_| match (is_plain, rng.usize(1..4)) {
                (true, length) => random_text(rng, "aabbAé.{ ", length),
                _ => random_pattern(rng, 0),
            })
            .collect();
        let mut arguments = random_flags(rng);
        // After the first match in a line, grep misses a whole word inside a longer match.
        if !is_plain && arguments.contains(&"-w") {
            arguments.retain(|flag| !matches!(*flag, "-o" | "--color=always"));
        }
        let listed: Vec<&str> = patterns.iter().flat_map(|pattern| ["-e", pattern]).collect();
        // Whether grep takes an empty match for a word depends on which of its matchers runs.
        if arguments.contains(&"-w")
            && output_of(grep(root(), &["-E"]).args(&listed), b"\n").status.success()
        {
            arguments.retain(|&flag| flag != "-w");
        }
        arguments.extend(listed);
        arguments.extend(&["1", "2"][..rng.usize(1..=2)]);
        assert_agrees(&folder, if is_plain { "-F" } else { "-E" }, &arguments);
    });
}

/// These are long enough for filters, lanes, mapping and threads.
#[test]
fn searches_of_large_files_agree() {
    if !has_gnu_grep() {
        return;
    }
    for_seeds(12, |rng| {
        let letters = "aaabbcdefghABé  \n";
        let words: Vec<String> = (0..rng.choice([1, 3, 20, 3000]).unwrap())
            .map(|index| random_text(rng, "abcdefgh", 4 + index % 3) + "\n")
            .collect();
        let folder = Folder::with(&[
            ("text", random_text(rng, letters, 700_000)),
            ("words", words.concat()),
        ]);
        let flags = random_flags(rng);
        assert_agrees(&folder, "-F", &[&flags[..], &["-f", "words", "text"]].concat());
        let pattern = format!("[a-d].{{{}}}{}", rng.usize(0..9), words[0][2..].trim());
        assert_agrees(&folder, "-E", &[&flags[..], &[&pattern, "text"]].concat());
    });
}

#[test]
fn odd_and_wrong_patterns_agree() {
    if !has_gnu_grep() {
        return;
    }
    let folder = Folder::with(&[("text", "a\n*a\na{\na{1\na)\nb\nd\n\n]-^\\\n:\n")]);
    let patterns = r"*a a|*b (*a) a{ a{1 a{,} a{x} a) () a| (|a)b a** a+? \d \- []a] [^]a] [a-] [--/]
        [[.a.]] [[=a=]] [[.-.]a] [\^] ^^a a$$ \`a\' a^b (a [a [] [b-a] [a-c-e] [:alpha:] [[:x:]] [[:alpha]
        [[:alpha:]-z] [[.ab.]] a\ a{2,1} a{} a{1,2,3} a{99999}";
    for pattern in patterns.split_whitespace().chain(["", "b\nd", "b\n"]) {
        assert_agrees(&folder, "-E", &["-n", "--color=always", "-e", pattern, "text"]);
    }
}

#[test]
fn named_classes_agree() {
    if !has_gnu_grep() {
        return;
    }
    let characters = ('\x01'..='\u{17f}').chain("αΩжЯ中٣€→—\u{2003}\u{202f}\u{3000}😀".chars());
    let text: String = characters.filter(|&c| c != '\r').flat_map(|c| [c, '\n']).collect();
    let folder = Folder::with(&[("text", text)]);
    for name in
        "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(' ')
    {
        assert_agrees(&folder, "-E", &["-n", &format!("[[:{name}:]]"), "text"]);
    }
}
