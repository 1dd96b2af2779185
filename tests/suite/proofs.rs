//! Pumping, learning, state meanings and the other routes to a regex, held to their definitions.

use std::fmt::Write;

use fa::automata::{self, Budget};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::model::*;
use crate::support::*;

/// The splits of `word` that can be pumped, with xy at most `within` long.
fn pumpable(model: &Model, word: &str, within: usize) -> Vec<[String; 3]> {
    // The sets of states after x, xy, xyy, … repeat within this many copies.
    let copies = model.subsets().0.len();
    let cuts = (0..word.len()).flat_map(|x| (x + 1..=word.len().min(within)).map(move |e| (x, e)));
    cuts.map(|(x, end)| [&word[..x], &word[x..end], &word[end..]].map(String::from))
        .filter(|[x, y, z]| (0..=copies).all(|k| model.accepts(&format!("{x}{}{z}", y.repeat(k)))))
        .collect()
}

fn models(rng: &mut Rng, count: usize, max_states: u32) -> Vec<Model> {
    let all = std::iter::repeat_with(|| Model::random(rng, max_states));
    all.filter(|model| matches!(model.alphabet.len(), 1 | 2)).take(count).collect()
}

#[test]
fn splits_are_those_of_the_definition() {
    for_seeds(3, |rng| {
        let (mut code, mut expected) = (String::new(), Vec::new());
        for model in models(rng, 25, 4) {
            writeln!(code, "let M = {}", model.literal()).unwrap();
            for word in words_up_to(&model.alphabet, 4) {
                writeln!(code, "splits(M, \"{word}\")").unwrap();
                expected.push(json!(pumpable(&model, &word, usize::MAX)));
            }
        }
        assert_eq!(json_script(&code), expected);
    });
}

#[test]
fn the_pumping_length_is_the_least_that_works() {
    for_seeds(3, |rng| {
        let models = models(rng, 25, 3);
        let code: String =
            models.iter().map(|m| format!("pumping_length({})\n", m.literal())).collect();
        for (model, found) in models.iter().zip(json_script(&code)) {
            let mut words = words_up_to(&model.alphabet, 9);
            words.retain(|word| model.accepts(word));
            let works = |&p: &usize| {
                words.iter().all(|word| word.len() < p || !pumpable(model, word, p).is_empty())
            };
            assert_eq!(found, json!((1..).find(works)), "{}", model.literal());
        }
    });
}

#[test]
fn equations_and_the_table_give_a_regex_for_the_same_language() {
    for_seeds(3, |rng| {
        let models = models(rng, 20, 5);
        let words = words_up_to("ab", 5);
        let mut code = format!("let W = {words:?}\n");
        for model in &models {
            writeln!(code, "let M = {}", model.literal()).unwrap();
            for method in ["arden", "kleene"] {
                writeln!(code, "let R = regex(M, method: \"{method}\"); assert R == M").unwrap();
                writeln!(code, "let told = explain(R); [w in R for w in W]").unwrap();
            }
        }
        for (model, found) in models.iter().zip(json_script(&code).chunks(2)) {
            let expected: Value = words.iter().map(|word| model.accepts(word)).collect();
            assert_eq!(found, [expected.clone(), expected], "{}", model.literal());
        }
    });
}

/// A complete DFA over {a, b} with `count` states, of which no two are alike.
fn minimal_dfa(rng: &mut Rng, count: u32) -> Model {
    loop {
        let model = Model {
            names: (0..i64::from(count)).map(Into::into).collect(),
            alphabet: "ab".into(),
            starts: [0].into(),
            accepting: (0..count).filter(|_| rng.bool()).collect(),
            moves: (0..2 * count)
                .map(|cell| (cell / 2, "ab".chars().nth(cell as usize % 2), rng.u32(0..count)))
                .collect(),
            is_dfa: true,
        };
        let least = automata::minimize(&model.build(), &Budget::default()).unwrap();
        if least.state_count() == count as usize {
            return model;
        }
    }
}

#[test]
fn learn_recovers_random_minimal_dfas() {
    for_seeds(1, |rng| {
        let mut code = String::from("set alphabet = \"ab\"\n");
        for count in [1, 2, 3, 5, 7, 9, 11, 12, 12] {
            let literal = minimal_dfa(rng, count).literal();
            writeln!(code, "let M = {literal}; assert isomorphic(learn(w => w in M), M)").unwrap();
        }
        script(&code).success();
    });
}

#[test]
fn learn_gives_up_on_a_language_that_is_not_regular() {
    let outcome = script("set alphabet = \"01\"; learn(w => w == reverse(w))");
    assert!(outcome.stderr.contains("some suffix separates each two of \"\", \"0\""));
    assert_eq!(outcome.success(), "none\n");
}

#[test]
fn the_words_that_reach_each_state_are_its_only_meaning() {
    for_seeds(2, |rng| {
        let (mut code, mut expected) = (String::new(), Vec::new());
        for model in models(rng, 20, 4) {
            let words = words_up_to(&model.alphabet, 4);
            let state = rng.u32(0..model.names.len() as u32);
            let odd = rng.choice(&words).unwrap();
            writeln!(
                code,
                "let M = {}\n\
                 let right = {{q: language(M, to: q) for q in M.states}}\n\
                 let L = right[\"p{state}\"]\n\
                 let other = (L | {{\"{odd}\"}}) - (L & {{\"{odd}\"}})\n\
                 assert invariant(M, right)\n\
                 assert not invariant(M, {{q: if q == \"p{state}\" then other else right[q] for q in M.states}})\n\
                 [w in L for w in {words:?}]",
                model.literal()
            )
            .unwrap();
            let reaches = |word: &String| model.run(&model.starts, word).contains(&state);
            expected.push(words.iter().map(reaches).collect::<Value>());
        }
        assert_eq!(json_script(&code), expected);
    });
}
