//! The invariant in each proof that `explain` prints, held on random automata.

use std::collections::{BTreeSet, HashSet};

use fa::automata::{
    self as core, Automaton, Budget, EpsilonRemoval, Homomorphism, LimitExceeded, Name, Regex,
};

use crate::model::*;

type Names = BTreeSet<Name>;

/// A model whose names clash with no other's, and with none that a construction adds.
fn random(rng: &mut fastrand::Rng, stem: &str) -> Model {
    let model = Model::random(rng, 4);
    Model {
        names: (0..model.names.len()).map(|q| format!("{stem}{q}").as_str().into()).collect(),
        ..model
    }
}

fn complete_dfa(model: &Model) -> Model {
    Model::of(
        &core::determinize(
            &Model { alphabet: "abc".into(), ..model.clone() }.build(),
            &Budget::default(),
        )
        .unwrap(),
    )
}

fn named(model: &Model, states: &Set) -> Names {
    states.iter().map(|&state| model.names[state as usize].clone()).collect()
}

fn after(model: &Model, word: &str) -> Names {
    named(model, &model.run(&model.starts, word))
}

/// Checks that, among the states that `counts`, each word leads `result` to just the `expected`.
#[track_caller]
fn hold(result: Automaton, counts: impl Fn(&Name) -> bool, expected: impl Fn(&str) -> Names) {
    let result = Model::of(&result);
    for word in words_up_to("abc", 3) {
        assert_eq!(
            after(&result, &word).into_iter().filter(&counts).collect::<Names>(),
            expected(&word),
            "after {word:?}"
        );
    }
}

#[test]
fn on_one_automaton() {
    for_seeds(120, |rng| {
        let (model, budget) = (random(rng, "p"), Budget::default());
        let (automaton, is_old) = (model.build(), |name: &Name| model.names.contains(name));
        let is_over = |word: &str| word.chars().all(|symbol| model.alphabet.contains(symbol));

        hold(
            core::determinize(&automaton.to_nfa(), &budget).unwrap(),
            |_| true,
            |w| is_over(w).then(|| Name::set(after(&model, w))).into_iter().collect(),
        );
        hold(
            core::remove_epsilon(&automaton, EpsilonRemoval::Full, &budget).unwrap(),
            is_old,
            |w| {
                if w.is_empty() { named(&model, &model.starts) } else { after(&model, w) }
            },
        );
        for repeated in [core::star(&automaton, &budget), core::plus(&automaton, &budget)] {
            hold(repeated.unwrap(), is_old, |w| {
                splits(w)
                    .filter(|(x, _)| in_star(&model, x))
                    .flat_map(|(_, y)| after(&model, y))
                    .collect()
            });
        }
        hold(
            core::single_final(&automaton),
            |_| true,
            |w| after(&model, w).into_iter().chain(model.accepts(w).then(|| "f".into())).collect(),
        );
        hold(core::reverse(&automaton), is_old, |w| {
            let backwards: String = w.chars().rev().collect();
            named(
                &model,
                &(0..model.names.len() as u32)
                    .filter(|&q| model.starting_at([q].into()).accepts(&backwards))
                    .collect(),
            )
        });
        hold(core::prefix(&automaton), is_old, |w| after(&model, w));
        let lead_ins = telling_words(&model, &model);
        for jumping in [core::suffix(&automaton), core::substring(&automaton)] {
            hold(jumping, is_old, |y| {
                lead_ins.iter().flat_map(|x| after(&model, &format!("{x}{y}"))).collect()
            });
        }

        let dfa = complete_dfa(&model);
        hold(core::complement(&dfa.build(), &budget).unwrap(), |_| true, |w| after(&dfa, w));
        hold(
            core::half(&dfa.build(), &budget).unwrap(),
            |name| matches!(name, Name::Tuple(_)),
            |x| {
                let (left, others) =
                    (after(&dfa, x).pop_first().unwrap(), words_of_length("abc", x.len()));
                let rights = |h: u32| {
                    others.iter().flat_map(|y| dfa.run(&[h].into(), y)).collect::<HashSet<_>>()
                };
                let triple = |h: u32, q: u32| {
                    Name::Tuple(
                        [
                            left.clone(),
                            dfa.names[h as usize].clone(),
                            dfa.names[q as usize].clone(),
                        ]
                        .into(),
                    )
                };
                (0..dfa.names.len() as u32)
                    .flat_map(|h| rights(h).into_iter().map(move |q| (h, q)))
                    .map(|(h, q)| triple(h, q))
                    .collect()
            },
        );

        let mut map = Homomorphism::default();
        map.insert("a", &["b", "c"]);
        map.insert("b", &["a"]);
        map.insert("c", &["b"]);
        let apply = |word: &str| {
            word.chars()
                .map(|symbol| ["bc", "a", "b"][symbol as usize - 'a' as usize])
                .collect::<String>()
        };
        hold(
            core::preimage(&map, &dfa.build(), &budget).unwrap(),
            |_| true,
            |w| after(&dfa, &apply(w)),
        );
        hold(core::image(&map, &automaton, &budget).unwrap(), is_old, |v| {
            words_up_to("abc", v.len())
                .iter()
                .filter(|w| apply(w) == v)
                .flat_map(|w| after(&model, w))
                .collect()
        });
    });
}

#[test]
fn on_two_automata() {
    for_seeds(120, |rng| {
        let (a, b, budget) = (random(rng, "p"), random(rng, "r"), Budget::default());
        let (left, right, in_second) = (a.build(), b.build(), |name: &Name| b.names.contains(name));
        hold(
            core::union(&left, &right, &budget).unwrap(),
            |name| *name != "s".into(),
            |w| &after(&a, w) | &after(&b, w),
        );
        hold(core::concat(&left, &right, &budget).unwrap(), in_second, |w| {
            splits(w).filter(|(x, _)| a.accepts(x)).flat_map(|(_, y)| after(&b, y)).collect()
        });
        let prefixes: Vec<String> =
            telling_words(&a, &b).into_iter().filter(|x| a.accepts(x)).collect();
        hold(core::left_quotient(&left, &right, &budget).unwrap(), in_second, |y| {
            prefixes.iter().flat_map(|x| after(&b, &format!("{x}{y}"))).collect()
        });
        hold(core::right_quotient(&left, &right, &budget).unwrap(), |_| true, |w| after(&a, w));

        let (a, b) = (complete_dfa(&a), complete_dfa(&b));
        let (left, right) = (a.build(), b.build());
        let formula = core::product(
            &[&left, &right],
            |verdicts| Ok::<_, LimitExceeded>(verdicts[0] != verdicts[1]),
            &budget,
        );
        for product in [
            core::intersect(&left, &right, &budget),
            core::difference(&left, &right, &budget),
            formula,
        ] {
            hold(
                product.unwrap(),
                |_| true,
                |w| [Name::Tuple(after(&a, w).into_iter().chain(after(&b, w)).collect())].into(),
            );
        }
    });
}

#[test]
fn a_thompson_automaton_has_one_untouched_entry_and_exit() {
    for_seeds(200, |rng| {
        let (regex, _): (Regex, _) = crate::regexes::random_regex(rng, 3);
        let model = Model::of(&core::thompson(&regex, &Budget::default()).unwrap());
        assert_eq!((model.starts.len(), model.accepting.len()), (1, 1));
        assert!(
            model
                .moves
                .iter()
                .all(|(from, _, to)| !model.starts.contains(to) && !model.accepting.contains(from))
        );
    });
}
