//! `--language`, and the `search` function on texts long enough for the DFA.

use fa::automata::{self as core, Budget};

use super::*;
use crate::model::{Model, for_seeds};

#[test]
fn any_language_can_be_searched_for() {
    let found = |flags, code, text| search(&[flags, "--language", code], text).success();
    assert_eq!(found("-o", r#"re"[a-z]+" & re".*b.*" & re"(..)*""#, "1abcd2abc"), "abcd\nab\n");
    assert_eq!(found("-x", "~/Σ*abΣ*/", "cab\nba\né\t→\n"), "ba\né\t→\n");
    assert_eq!(found("-x", "/Σ*éΣ/", "ééé\néa\naé\n"), "ééé\néa\n");
    assert_eq!(found("-x", r#"set alphabet = "01"; ~/0*/"#, "00\n01\n02\n"), "01\n");
    assert_eq!(found("-oiw", r#"{"web", "ebay"}"#, "WEB webs eBay"), "WEB\neBay\n");
    assert_eq!(found("-o", r#"/"coin" "push"*/"#, "a coin push  push."), "coin push  push\n");
    assert_eq!(search(&["--language", "{}"], "a\n").code, 1);
}

#[test]
fn languages_come_from_scripts_and_files() {
    let script = "let Even = /(aa)*/\nprint(1)\nfn twice(L) = L ++ L";
    let folder = Folder::with(&[("mine.fa", script), ("text", "aa\naaa\nbb\n")]);
    let arguments = ["-x", "--import", "mine.fa", "--language", "Even | twice(/b/)", "text"];
    assert_eq!(folder.search(&arguments).success(), "aa\nbb\n");
    script_in(folder.0.path(), r#"save(dfa(/aaa/), "three.jff")"#).success();
    assert_eq!(folder.search(&["--language", r#"load("three.jff")"#, "text"]).success(), "aaa\n");
    folder.search(&["--import", "nine.fa", "--language", "Even"]).fails(2, "`mine.fa`?");
    folder.search(&["--language", "1 + 1"]).fails(2, "a language");
    folder.search(&["--language", "let L = /a/"]).fails(2, "no language");
}

#[test]
fn long_texts_give_the_leftmost_longest_matches() {
    for_seeds(60, |rng| {
        let model = Model::random(rng, 5);
        let words: Vec<String> = (0..200).map(|_| random_text(rng, "aabbc", 8)).collect();
        let mut expected = Vec::new();
        for (index, word) in words.iter().enumerate() {
            let mut start = 0;
            while start < word.len() {
                let end = (start + 1..=word.len()).rfind(|&end| model.accepts(&word[start..end]));
                expected.extend(end.map(|end| 9 * index + start..9 * index + end));
                start = end.unwrap_or(start + 1);
            }
        }
        let found = core::search(&model.build(), &words.join("→"), &Budget::default());
        assert_eq!(found.unwrap(), expected);
    });
}
