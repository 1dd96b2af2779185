//! Every construction against its definition over words, on random automata.

use fa::automata::{
    self as core, Alphabet, Automaton, Budget, EpsilonRemoval, Homomorphism, KeywordMethod,
    LimitExceeded,
};

use crate::model::*;

type Definition<'a> = &'a dyn Fn(&str) -> bool;

fn with_one(check: impl Fn(&Model, &Automaton, &Budget)) {
    for_seeds(300, |rng| {
        let model = Model::random(rng, 5);
        check(&model, &model.build(), &Budget::default());
    });
}

fn with_two(check: impl Fn([&Model; 2], [&Automaton; 2], &Budget)) {
    for_seeds(300, |rng| {
        let (a, b) = (Model::random(rng, 4), Model::random(rng, 4));
        check([&a, &b], [&a.build(), &b.build()], &Budget::default());
    });
}

fn is_over(alphabet: &str, word: &str) -> bool {
    word.chars().all(|symbol| alphabet.contains(symbol))
}

#[test]
fn subsets_are_the_textbooks_in_its_order() {
    with_one(|model, automaton, budget| {
        assert_is_subset_construction(
            model,
            &core::determinize(&automaton.to_nfa(), budget).unwrap(),
        );
        let all = core::power_set(automaton, budget).unwrap();
        assert_eq!(all.state_count(), 1 << model.names.len());
        assert_language(&all, |word| model.accepts(word));
    });
}

#[test]
fn minimal_dfas_are_complete_and_have_a_state_for_each_class() {
    for_seeds(400, |rng| {
        let (model, budget) = (Model::random(rng, 8), Budget::default());
        let minimal = core::minimize(&model.build(), &budget).unwrap();
        assert!(minimal.is_dfa() && minimal.is_complete());
        assert_eq!(minimal.state_count(), model.minimal_dfa().len());
        assert_language(&minimal, |word| model.accepts(word));
        if !model.is_dfa {
            assert!(
                Model::of(&minimal).subsets().0.iter().zip(0..).all(|(set, q)| *set == [q].into())
            );
        }
    });
}

#[test]
fn epsilon_removal_follows_both_formulas() {
    with_one(|model, automaton, budget| {
        for method in [EpsilonRemoval::Full, EpsilonRemoval::Before] {
            let result = core::remove_epsilon(automaton, method, budget).unwrap();
            assert_language(&result, |word| model.accepts(word));
            let result = Model::of(&result);
            assert_eq!(result.names, model.names);
            for state in 0..model.names.len() as u32 {
                let (alone, is_full) = (Set::from([state]), method == EpsilonRemoval::Full);
                let closure = model.closure(&alone);
                let reach =
                    if is_full && !model.starts.contains(&state) { &alone } else { &closure };
                assert_eq!(result.accepting.contains(&state), !reach.is_disjoint(&model.accepting));
                assert!(result.delta(&alone, None).is_empty());
                for symbol in model.alphabet.chars().map(Some) {
                    let moved = model.delta(&closure, symbol);
                    assert_eq!(
                        result.delta(&alone, symbol),
                        if is_full { model.closure(&moved) } else { moved }
                    );
                }
            }
        }
    });
}

#[test]
fn reshaping_keeps_the_language() {
    with_one(|model, automaton, budget| {
        let (completed, single) =
            (core::complete(automaton, budget).unwrap(), core::single_final(automaton));
        for result in [&completed, &single, &core::trim(automaton), &core::reachable(automaton)] {
            assert_language(result, |word| model.accepts(word));
        }
        assert!(completed.is_complete() && completed.is_dfa() == model.is_dfa);
        let single = Model::of(&single);
        assert!(
            single.accepting.len() == 1
                && single.moves.iter().all(|m| !single.accepting.contains(&m.0))
        );

        let reached: Set = model.subsets().0.into_iter().flatten().collect();
        assert_eq!(core::reachable(automaton).state_count(), reached.len());
        let is_live = |&&q: &&u32| {
            model
                .starting_at([q].into())
                .subsets()
                .0
                .iter()
                .any(|s| !s.is_disjoint(&model.accepting))
        };
        assert_eq!(
            core::trim(automaton).state_count(),
            reached.iter().filter(is_live).count().max(model.is_dfa.into())
        );
    });
}

#[test]
fn operations_on_one_language() {
    with_one(|model, automaton, budget| {
        assert_language(&core::star(automaton, budget).unwrap(), |word| in_star(model, word));
        assert_language(&core::plus(automaton, budget).unwrap(), |word| {
            splits(word).any(|(x, y)| model.accepts(x) && in_star(model, y))
        });
        assert_language(&core::power(automaton, 0, budget).unwrap(), str::is_empty);
        assert_language(&core::power(automaton, 3, budget).unwrap(), |word| {
            splits(word).any(|(x, rest)| {
                model.accepts(x) && splits(rest).any(|(y, z)| model.accepts(y) && model.accepts(z))
            })
        });
        assert_language(&core::reverse(automaton), |word| {
            model.accepts(&word.chars().rev().collect::<String>())
        });
        assert_language(&core::complement(automaton, budget).unwrap(), |word| {
            is_over(&model.alphabet, word) && !model.accepts(word)
        });
    });
}

#[test]
fn parts_of_words() {
    with_one(|model, automaton, budget| {
        let others = words_up_to(&model.alphabet, model.names.len() - 1);
        let is_prefix = |word: &str| others.iter().any(|y| model.accepts(&format!("{word}{y}")));
        assert_language(&core::prefix(automaton), is_prefix);
        let lead_ins = telling_words(model, model);
        assert_language(&core::suffix(automaton), |word| {
            lead_ins.iter().any(|x| model.accepts(&format!("{x}{word}")))
        });
        if model.names.len() < 5 {
            assert_language(&core::substring(automaton), |word| {
                lead_ins.iter().any(|x| is_prefix(&format!("{x}{word}")))
            });
        }
        assert_language(&core::half(automaton, budget).unwrap(), |word| {
            words_of_length(&model.alphabet, word.len())
                .iter()
                .any(|y| model.accepts(&format!("{word}{y}")))
        });
    });
}

#[test]
fn operations_on_two_languages() {
    with_two(|[a, b], [left, right], budget| {
        let both = format!("{}{}", a.alphabet, b.alphabet);
        let odd = core::product(
            &[left, right, left],
            |v| Ok::<_, LimitExceeded>(v[0] == v[1] && v[1] == v[2]),
            budget,
        );
        let cases: [(_, Definition<'_>); 6] = [
            (core::union(left, right, budget), &|w| a.accepts(w) || b.accepts(w)),
            (core::concat(left, right, budget), &|w| {
                splits(w).any(|(x, y)| a.accepts(x) && b.accepts(y))
            }),
            (core::intersect(left, right, budget), &|w| a.accepts(w) && b.accepts(w)),
            (core::intersect_by_de_morgan(left, right, budget), &|w| a.accepts(w) && b.accepts(w)),
            (core::difference(left, right, budget), &|w| a.accepts(w) && !b.accepts(w)),
            (odd, &|w| is_over(&both, w) && a.accepts(w) == b.accepts(w)),
        ];
        for (result, definition) in cases {
            let result = result.unwrap();
            assert_eq!(*result.alphabet(), Alphabet::new(both.chars().map(String::from)));
            assert_language(&result, definition);
        }
    });
}

#[test]
fn quotients() {
    with_two(|[a, b], [left, right], budget| {
        let prefixes = telling_words(a, b);
        assert_language(&core::left_quotient(left, right, budget).unwrap(), |word| {
            prefixes.iter().any(|x| a.accepts(x) && b.accepts(&format!("{x}{word}")))
        });
        assert_language(&core::right_quotient(left, right, budget).unwrap(), |word| {
            let after = a.starting_at(a.run(&a.starts, word));
            telling_words(&after, b).iter().any(|y| after.accepts(y) && b.accepts(y))
        });
    });
}

#[test]
fn homomorphisms() {
    for_seeds(300, |rng| {
        let (model, budget) = (Model::random(rng, 4), Budget::default());
        let images =
            ['a', 'b', 'c'].map(|c| (c, rng.choice(["", "a", "b", "ab", "ca", "bba"]).unwrap()));
        let mut map = Homomorphism::default();
        for (symbol, image) in images {
            map.insert(&symbol.to_string(), &image.split_inclusive(|_| true).collect::<Vec<_>>());
        }
        assert_language(&core::preimage(&map, &model.build(), &budget).unwrap(), |word| {
            model.accepts(
                &word.bytes().map(|byte| images[usize::from(byte - b'a')].1).collect::<String>(),
            )
        });
        // Search for a word of the language whose image is `word`, one symbol at a time.
        assert_language(&core::image(&map, &model.build(), &budget).unwrap(), |word| {
            let mut pending = vec![(model.closure(&model.starts), word)];
            let mut seen = std::collections::HashSet::new();
            while let Some((set, rest)) = pending.pop() {
                if rest.is_empty() && !set.is_disjoint(&model.accepting) {
                    return true;
                }
                let steps = images.iter().filter_map(|(c, image)| {
                    Some((model.run(&set, &c.to_string()), rest.strip_prefix(image)?))
                });
                pending.extend(steps.filter(|step| seen.insert(step.clone())));
            }
            false
        });
    });
}

#[test]
fn keywords_and_families() {
    for_seeds(150, |rng| {
        let (budget, alphabet) = (Budget::default(), Alphabet::new(["a", "b", "c"]));
        let owned: Vec<String> = (0..rng.usize(0..4))
            .map(|_| (0..rng.usize(0..4)).map(|_| rng.char('a'..='b')).collect())
            .collect();
        let words: Vec<&str> = owned.iter().map(String::as_str).collect();
        let [nfa, with_epsilon, dfa] =
            [KeywordMethod::Nfa, KeywordMethod::Epsilon, KeywordMethod::Dfa]
                .map(|method| core::keywords(&words, &alphabet, method, &budget).unwrap());
        for automaton in [&nfa, &with_epsilon, &dfa] {
            assert_language(automaton, |text| words.iter().any(|word| text.ends_with(word)));
        }
        assert!(
            core::isomorphic(&dfa, &core::determinize(&nfa, &budget).unwrap(), &budget).unwrap()
        );
        assert_language(&core::from_words(&words, &alphabet, &budget).unwrap(), |text| {
            words.contains(&text)
        });
        for word in &words {
            assert_language(&core::contains(word, &alphabet, &budget).unwrap(), |text| {
                text.contains(word)
            });
        }
        let n = rng.usize(1..8);
        assert_language(&core::nth_from_end(n, "b", &alphabet, &budget).unwrap(), |text| {
            text.chars().rev().nth(n - 1) == Some('b')
        });
        assert_eq!(Model::of(&core::worst_case(n, &budget).unwrap()).minimal_dfa().len(), 1 << n);
    });
}
