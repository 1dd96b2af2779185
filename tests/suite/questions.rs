//! Runs and questions against brute force, on random automata.

use std::collections::HashMap;

use fa::automata::{self as core, Budget};

use crate::model::*;

#[test]
fn runs_follow_the_definition() {
    for_seeds(200, |rng| {
        let (model, budget) = (Model::random(rng, 5), Budget::default());
        let automaton = model.build();
        for word in words_up_to("abc", 3) {
            assert_eq!(core::accepts(&automaton, &word, &budget).unwrap(), model.accepts(&word));
            let trace = core::trace(&automaton, &word, &budget).unwrap();
            let expected = (0..=word.len())
                .map(|read| Vec::from_iter(model.run(&model.starts, &word[..read])));
            assert!(trace.into_iter().eq(expected));

            // The pairs (state, symbols read) that paths of each length reach.
            let step = |places: Vec<(u32, usize)>| -> Vec<(u32, usize)> {
                let moves = places.into_iter().flat_map(|(q, read)| {
                    model.moves.iter().filter(move |m| m.0 == q).map(move |m| (m, read))
                });
                let fitting =
                    moves.filter(|(m, read)| m.1.is_none() || m.1 == word.chars().nth(*read));
                Vec::from_iter(
                    fitting
                        .map(|(m, read)| (m.2, read + usize::from(m.1.is_some())))
                        .collect::<std::collections::BTreeSet<_>>(),
                )
            };
            let is_done =
                |&(q, read): &(u32, usize)| read == word.len() && model.accepting.contains(&q);
            let path = core::accepting_path(&automaton, &word, &budget).unwrap();
            assert_eq!(path.is_some(), model.accepts(&word));
            let Some(path) = path else { continue };
            let mut any: Vec<_> = model.starts.iter().map(|&q| (q, 0)).collect();
            let mut along: Vec<_> =
                any.iter().copied().filter(|place| place.0 == path[0]).collect();
            for &state in &path[1..] {
                assert!(!any.iter().any(is_done), "a shorter path exists");
                any = step(any);
                along = step(along).into_iter().filter(|place| place.0 == state).collect();
            }
            assert!(along.iter().any(is_done));
        }
    });
}

#[test]
fn comparisons_give_the_first_counterexample() {
    for_seeds(1500, |rng| {
        let (a, budget) = (Model::random(rng, 6), Budget::default());
        // Near copies differ late, or not at all, which is where the search has work to do.
        let mut b = if rng.bool() { Model::random(rng, 6) } else { a.clone() };
        if !b.moves.is_empty() {
            b.moves.remove(rng.usize(0..b.moves.len()));
        }
        let (left, right, words) = (a.build(), b.build(), telling_words(&a, &b));
        let excess = words.iter().find(|word| a.accepts(word) && !b.accepts(word));
        let difference = words.iter().find(|word| a.accepts(word) != b.accepts(word));
        assert_eq!(core::first_excess(&left, &right, &budget).unwrap().as_ref(), excess);
        assert_eq!(core::is_subset(&left, &right, &budget).unwrap(), excess.is_none());
        assert_eq!(core::counterexample(&left, &right, &budget).unwrap().as_ref(), difference);
        assert_eq!(core::equivalent(&left, &right, &budget).unwrap(), difference.is_none());
    });
}

#[test]
fn questions_about_one_language() {
    for_seeds(400, |rng| {
        let (model, budget) = (Model::random(rng, 4), Budget::default());
        let (automaton, telling) =
            (model.build(), telling_words_over(&model.alphabet, &model, &model));
        let first = telling.iter().find(|word| model.accepts(word));
        assert_eq!(core::shortest(&automaton, &budget).unwrap().as_ref(), first);
        assert_eq!(core::is_empty(&automaton), first.is_none());
        assert_eq!(
            core::is_universal(&automaton, &budget).unwrap(),
            telling.iter().all(|word| model.accepts(word))
        );

        // An infinite language has a word of between n and 2n - 1 symbols.
        let accepted: Vec<String> = words_up_to(&model.alphabet, 2 * model.names.len() - 1)
            .into_iter()
            .filter(|w| model.accepts(w))
            .collect();
        let is_finite = accepted.iter().all(|word| word.len() < model.names.len());
        assert_eq!(core::is_finite(&automaton), is_finite);
        let wanted = accepted.len() + usize::from(is_finite);
        assert_eq!(core::words(&automaton, wanted, &budget).unwrap(), accepted);
        for length in 0..2 * model.names.len() {
            let expected: Vec<String> =
                accepted.iter().filter(|word| word.len() == length).cloned().collect();
            assert_eq!(core::words_of_length(&automaton, length, &budget).unwrap(), expected);
            assert_eq!(
                core::count(&automaton, length, &budget).unwrap().to_i64(),
                Some(expected.len() as i64)
            );
            let sample = core::sample(&automaton, length, rng.u64(..), &budget).unwrap();
            assert!(sample.map_or(expected.is_empty(), |word| expected.contains(&word)));
        }

        let mut classes: Vec<String> = Vec::new();
        for x in &telling {
            let separated = classes.iter().filter(|y| {
                let [after_x, after_y] =
                    [x, y].map(|word| model.starting_at(model.run(&model.starts, word)));
                let suffix = telling_words(&after_x, &after_y)
                    .into_iter()
                    .find(|z| after_x.accepts(z) != after_y.accepts(z));
                assert_eq!(core::distinguish(&automaton, x, y, &budget).unwrap(), suffix);
                suffix.is_some()
            });
            if separated.count() == classes.len() {
                classes.push(x.clone());
            }
        }
        assert_eq!(core::nerode_classes(&automaton, &budget).unwrap(), classes);
    });
}

#[test]
fn samples_are_uniform_over_words_not_paths() {
    let budget = Budget::default();
    let automaton = core::contains("a", &core::Alphabet::new(["a", "b", "c"]), &budget).unwrap();
    let mut tally: HashMap<String, i32> = HashMap::new();
    for seed in 0..19_000 {
        *tally.entry(core::sample(&automaton, 3, seed, &budget).unwrap().unwrap()).or_default() +=
            1;
    }
    // 27 - 8 words, 1,000 draws each; five standard deviations are about 150.
    assert!(
        tally.len() == 19 && tally.values().all(|count| (count - 1000).abs() < 150),
        "{tally:?}"
    );
}

fn permutations(count: u32) -> Vec<Vec<u32>> {
    (0..count).fold(vec![vec![]], |shorter, next| {
        let insertions = |old: Vec<u32>| {
            (0..=old.len()).map(move |at| [&old[..at], &[next], &old[at..]].concat())
        };
        shorter.into_iter().flat_map(insertions).collect()
    })
}

#[test]
fn isomorphism_agrees_with_trying_every_renaming() {
    let shape = |model: &Model, to: &[u32]| {
        let map = |states: &Set| states.iter().map(|&q| to[q as usize]).collect::<Set>();
        let moves = model.moves.iter().map(|&(p, a, q)| (to[p as usize], a, to[q as usize]));
        (
            map(&model.starts),
            map(&model.accepting),
            moves.collect::<std::collections::BTreeSet<_>>(),
        )
    };
    for_seeds(1500, |rng| {
        let (a, budget) = (Model::random(rng, 5), Budget::default());
        let count = a.names.len() as u32;
        let all = permutations(count);
        let (starts, accepting, moves) = shape(&a, rng.choice(&all).unwrap());
        let mut b = Model { starts, accepting, moves: moves.into_iter().collect(), ..a.clone() };
        if let Some(index) = rng.choice(0..b.moves.len()).filter(|_| rng.bool()) {
            b.moves[index].2 = rng.u32(0..count);
        }
        let unchanged: Vec<u32> = (0..count).collect();
        let target = shape(&b, &unchanged);
        assert_eq!(
            core::isomorphic(&a.build(), &b.build(), &budget).unwrap(),
            all.iter().any(|to| shape(&a, to) == target)
        );
        assert_eq!(
            core::identical(&a.build(), &b.build(), &budget).unwrap(),
            shape(&a, &unchanged) == target
        );
    });
}

#[test]
fn search_finds_the_leftmost_longest_matches() {
    for_seeds(500, |rng| {
        let (model, budget) = (Model::random(rng, 5), Budget::default());
        let text: Vec<char> = (0..rng.usize(0..14))
            .map(|_| rng.choice(['a', 'a', 'b', 'b', 'c', 'é']).unwrap())
            .collect();
        let is_match =
            |start: usize, end: usize| model.accepts(&String::from_iter(&text[start..end]));
        let (mut expected, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let end = (start + 1..=text.len()).rev().find(|&end| is_match(start, end));
            expected.extend(end.map(|end| start..end));
            start = end.unwrap_or(start + 1);
        }
        let by_end = (1..=text.len())
            .filter_map(|end| Some((0..end).find(|&start| is_match(start, end))?..end));
        let (automaton, written) = (model.build(), String::from_iter(&text));
        assert_eq!(core::search(&automaton, &written, &budget).unwrap(), expected);
        assert_eq!(
            core::search_overlapping(&automaton, &written, &budget).unwrap(),
            by_end.collect::<Vec<_>>()
        );
    });
}
