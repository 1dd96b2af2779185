//! Constructions by rule, and what `verify` says of them.

use std::fmt::Write;

use crate::model::*;
use crate::support::*;

const COPY: &str = "fn copy(N: nfa) = nfa {
  alphabet N.alphabet; start N.starts; accept q if q in N.accepting; q -a-> delta(N, q, a)
}
fn powerset(N: nfa) = dfa {
  alphabet N.alphabet; start N.starts; accept S if S & N.accepting != {}; S -a-> delta(N, S, a)
}
";

#[test]
fn rules_build_the_reachable_part_and_the_subsets() {
    for_seeds(4, |rng| {
        let mut code = String::from(COPY);
        for _ in 0..30 {
            let mut model = Model::random(rng, 5);
            model.moves.retain(|(_, symbol, _)| symbol.is_some());
            model.is_dfa = false;
            writeln!(code, "let N = {}", model.literal()).unwrap();
            writeln!(code, "assert identical(copy(N), reachable(N))").unwrap();
            writeln!(code, "assert size(powerset(N)) == {}", model.subsets().0.len()).unwrap();
            writeln!(code, "assert identical(powerset(N), dfa(N))").unwrap();
        }
        script(&code).success();
    });
}

const WRONG: &str = "set alphabet = \"01\"
fn suffixes(M: dfa) = nfa { start M.states; accept q if q in M.accepting; q -a-> delta(M, q, a) }
";

#[test]
fn a_failure_can_be_pasted_back_and_is_the_same_each_time() {
    let lesson = || script(&format!("{WRONG}verify(suffixes, suffix)")).success();
    let text = lesson();
    assert_eq!(text, lesson());
    let literal = &text[text.find("let M").unwrap()..text.find("Here").unwrap()];
    let code = format!("{WRONG}{literal}\nsize(M); counterexample(suffixes(M), suffix(M))");
    assert_eq!(script(&code).success(), "2\n\"\"\n", "{text}");
}

#[test]
fn a_verdict_in_json_says_whether_it_was_decided() {
    let verdicts =
        json_script("verify(/a*/, /(aa)*/); verify(/a*/, /a*a*/); verify(/a*/, w => true)");
    let parts =
        |name: &str| verdicts.iter().map(|v| v[name].as_bool().unwrap()).collect::<Vec<_>>();
    assert_eq!(parts("holds"), [false, true, true]);
    assert_eq!(parts("exact"), [true, true, false]);
}

/// Each script in `tests/lessons` prints verdicts and formal definitions that a student will read.
#[test]
fn lessons_read_as_they_should() {
    for file in files_in("tests/lessons", "fa") {
        let outcome = fa(&[file.to_str().unwrap()]);
        assert_snapshot(&file.with_extension("txt"), &outcome.success());
    }
}
