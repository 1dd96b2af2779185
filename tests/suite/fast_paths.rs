//! The fast algorithms against the textbook ones, on both sides of each size threshold.

use std::collections::{HashSet, VecDeque};

use fa::automata::{self as core, Automaton, Budget, LimitExceeded, Name};
use fastrand::Rng;

use crate::model::*;
use crate::support::{command, finish};

type Moves = Vec<(u32, Option<char>, u32)>;

/// `a`, `b`, `c`, and then as many others as are needed, in order.
fn letters(count: usize) -> String {
    ('a'..='z').chain('\u{100}'..).take(count).collect()
}

fn nfa(count: u32, alphabet: &str, accepting: Set, moves: Moves) -> Model {
    let names = (0..i64::from(count)).map(Name::from).collect();
    Model { names, alphabet: alphabet.into(), starts: [0].into(), accepting, moves, is_dfa: false }
}

fn size(model: &Model) -> u32 {
    model.names.len() as u32
}

/// Five moves on each symbol for every four states, which gives about the most subsets.
fn tangle(rng: &mut Rng, count: u32, symbols: usize) -> Model {
    let alphabet = letters(symbols);
    let labels = alphabet.chars().flat_map(|on| vec![Some(on); count as usize * 5 / 4 + 1]);
    let labels = labels.chain(vec![None; rng.choice([0, 0, 2]).unwrap()]);
    let moves = labels.map(|on| (rng.u32(0..count), on, rng.u32(0..count))).collect();
    let accepting = (0..count).filter(|_| rng.u8(0..3) == 0).collect();
    Model { starts: (0..count.min(3)).collect(), ..nfa(count, &alphabet, accepting, moves) }
}

/// Words over {a, b} with `symbol` at `distance` from the end: 2 to that power subsets.
fn from_end(symbol: char, distance: u32) -> Model {
    let mut moves = vec![(0, Some('a'), 0), (0, Some('b'), 0), (0, Some(symbol), 1)];
    moves.extend((1..distance).flat_map(|q| ['a', 'b'].map(|on| (q, Some(on), q + 1))));
    nfa(distance + 1, "ab", [distance].into(), moves)
}

fn with_stray_moves(rng: &mut Rng, mut model: Model, count: usize) -> Model {
    let (states, symbols) = (0..size(&model), Vec::from_iter(model.alphabet.chars()));
    for _ in 0..count {
        let on = rng.choice(&symbols).copied();
        model.moves.push((rng.u32(states.clone()), on, rng.u32(states.clone())));
    }
    model
}

fn moved(model: &Model, count: u32, place: impl Fn(u32) -> u32) -> Model {
    let all = |states: &Set| states.iter().map(|&state| place(state)).collect();
    let moves = model.moves.iter().map(|&(p, on, q)| (place(p), on, place(q))).collect();
    let starts = all(&model.starts);
    Model { starts, ..nfa(count, &model.alphabet, all(&model.accepting), moves) }
}

/// The same moves among `count` states, most of which have none.
fn spread(rng: &mut Rng, model: &Model, count: u32) -> Model {
    let mut places: Vec<u32> = (0..count).collect();
    rng.shuffle(&mut places);
    // The last state is the one that a bound off by one would lose.
    let last = places.iter().position(|&place| place == count - 1).unwrap();
    places.swap(last, rng.usize(0..model.names.len()));
    moved(model, count, |state| places[state as usize])
}

/// The union, over the longest of the alphabets.
fn side_by_side(parts: &[Model]) -> Model {
    let alphabet = parts.iter().map(|part| &part.alphabet).max().unwrap();
    let count = parts.iter().map(size).sum();
    let mut whole = Model { starts: Set::new(), ..nfa(count, alphabet, Set::new(), Vec::new()) };
    let mut shift = 0;
    for part in parts {
        let shifted = moved(part, 0, |state| state + shift);
        whole.starts.extend(shifted.starts);
        whole.accepting.extend(shifted.accepting);
        whole.moves.extend(shifted.moves);
        shift += size(part);
    }
    whole
}

fn mirrored(model: &Model) -> Model {
    let moves = model.moves.iter().map(|&(p, on, q)| (q, on, p)).collect();
    let (starts, accepting) = (model.accepting.clone(), model.starts.clone());
    Model { starts, accepting, moves, ..model.clone() }
}

/// The same language, with each move drawn out by ε-moves, some of which branch and meet again.
fn padded(rng: &mut Rng, model: &Model, count: u32) -> Model {
    let mut moves = model.moves.clone();
    for new in size(model)..count {
        let at = rng.usize(0..moves.len());
        let (from, on, to) = moves[at];
        let (before, after) = if rng.bool() { (on, None) } else { (None, on) };
        if rng.u8(0..8) > 0 {
            moves.swap_remove(at);
        }
        moves.extend([(from, before, new), (new, after, to)]);
    }
    let accepting = model.accepting.clone();
    Model { starts: model.starts.clone(), ..nfa(count, &model.alphabet, accepting, moves) }
}

fn table_of(dfa: &Automaton) -> Table {
    assert_eq!(dfa.starts(), [0]);
    let row = |state| dfa.moves_from(state).map(|(_, to)| to as usize).collect();
    (0..dfa.state_count() as u32).map(|state| (dfa.is_accepting(state), row(state))).collect()
}

#[track_caller]
fn assert_subsets(model: &Model) {
    let dfa = core::determinize(&model.build(), &Budget::default()).unwrap();
    assert_is_subset_construction(model, &dfa);
}

/// Minimises `model` both directly and from its DFA. `same` is any NFA for its language.
#[track_caller]
fn assert_minimal(model: &Model, same: &Model) {
    let (nfa, expected, budget) = (model.build(), same.minimal_dfa(), Budget::default());
    let minimal = core::minimize(&nfa, &budget).unwrap();
    assert!(table_of(&minimal) == expected);
    let last = minimal.state_count() as u32 - 1;
    assert_eq!(minimal.name(last), Name::from(&*format!("q{last}")));
    let dfa = core::determinize(&same.build(), &budget).unwrap();
    assert!(table_of(&core::minimize(&dfa, &budget).unwrap()) == expected);
}

#[test]
fn subsets_do_not_depend_on_the_number_of_states_or_symbols() {
    let sizes = [24, 25, 32, 33, 64, 65, 128, 129, 192, 193, 256, 257, 512, 513, 5000];
    for_seeds(4, |rng| {
        for (count, symbols) in [(12, 1), (22, 2), (15, 3), (11, 4), (9, 5), (8, 9)] {
            let model = tangle(rng, count, symbols);
            sizes.into_iter().for_each(|count| assert_subsets(&spread(rng, &model, count)));
        }
        // Past 65,536 pieces for all the classes, sets are sorted as lists.
        for symbols in [256, 257] {
            let model = tangle(rng, 6, symbols);
            assert_subsets(&spread(rng, &model, 8192));
        }
    });
}

/// With many subsets come tables by byte, a pool that outgrows the cache or is indexed directly,
/// and threads.
#[test]
fn many_subsets_come_in_the_textbooks_order() {
    for_seeds(1, |rng| {
        let model = side_by_side(&[from_end('a', 14), tangle(rng, 2, 2)]);
        for count in [17, 19, 20, 64, 100, 150, 256, 300] {
            assert_subsets(&spread(rng, &model, count));
        }
        let wide = side_by_side(&[from_end('b', 10), tangle(rng, 2, 12)]);
        [40, 250, 1000].into_iter().for_each(|count| assert_subsets(&spread(rng, &wide, count)));
    });
}

#[test]
fn large_sets_and_long_closures_are_the_textbooks() {
    for_seeds(6, |rng| {
        let small = tangle(rng, 8, 3);
        assert_subsets(&side_by_side(&vec![small.clone(); 60]));
        assert_subsets(&padded(rng, &small, 600));
        // Every move leads into one long path of ε-moves, too long to store for each.
        let mut moves: Moves = (1..400).map(|q| (q - 1, None, q)).collect();
        moves.extend((0..400).map(|q| (q, rng.choice(['a', 'b']), rng.u32(q / 8..=q))));
        assert_subsets(&side_by_side(&[nfa(400, "ab", [399].into(), moves), small]));
    });
}

#[test]
fn minimal_dfas_do_not_depend_on_how_they_are_found() {
    for_seeds(40, |rng| {
        let (count, symbols) = rng.choice([(30, 2), (45, 2), (18, 3), (9, 20)]).unwrap();
        let model = tangle(rng, count, symbols);
        assert_minimal(&model, &model);
        // Copies are merged again, and so are the states that ε-moves only pass through.
        assert_minimal(&side_by_side(&vec![model.clone(); 9]), &model);
        let small = tangle(rng, 12, 2);
        for count in [200, 900, 1500] {
            assert_minimal(&padded(rng, &small, count), &small);
        }
    });
}

/// These have small reversals. Without stray moves each state has a word of its own, and one stray
/// move can take that away.
#[test]
fn minimal_dfas_by_reversal_are_the_textbooks() {
    for_seeds(30, |rng| {
        let (distance, strays) = (rng.u32(9..13), rng.usize(0..3));
        let model = with_stray_moves(rng, from_end('a', distance), strays);
        assert_minimal(&model, &model);
        let both = side_by_side(&[model, from_end('b', distance - 1), tangle(rng, 3, 2)]);
        assert_minimal(&both, &both);
        assert_minimal(&mirrored(&both), &mirrored(&both));
    });
}

/// Long rings need many rounds, which brings in Hopcroft's method. Some moves lead nowhere.
#[test]
fn rings_are_minimised_too() {
    for_seeds(60, |rng| {
        let (period, turns, alphabet) = (rng.u32(5..120), rng.u32(1..4), letters(rng.usize(2..20)));
        let count = period * turns;
        let mut moves: Moves = (0..count).map(|q| (q, Some('a'), (q + 1) % count)).collect();
        for on in alphabet.chars().skip(1) {
            let odds = rng.choice([200, 2000, 20_000]).unwrap();
            moves.extend((0..count).filter_map(|q| match rng.u32(0..odds) {
                0 => None,
                1 => Some((q, Some(on), rng.u32(0..count))),
                _ => Some((q, Some(on), q)),
            }));
        }
        let ring = nfa(count, &alphabet, (0..turns).map(|turn| turn * period).collect(), moves);
        assert_minimal(&ring, &ring);
    });
}

/// A state with a move to every link of a chain is looked at again for each, so the search for
/// states to merge gives up.
#[test]
fn an_nfa_that_is_slow_to_reduce_is_left_as_it_is() {
    let mut moves: Moves = (2..400).map(|q| (q, Some('a'), q + 1)).collect();
    moves.extend((2..=400).flat_map(|q| [(0, Some('b'), q), (1, Some('b'), q)]));
    let hubs = Model { starts: [0, 1].into(), ..nfa(401, "ab", [400].into(), moves) };
    let model = side_by_side(&[hubs, from_end('a', 9)]);
    assert_minimal(&model, &model);
}

#[test]
fn trimming_does_not_depend_on_the_order_of_the_states() {
    for_seeds(60, |rng| {
        let count = rng.u32(2..200);
        let moves = (1..count).map(|q| (q - 1, Some('a'), q)).collect();
        let chain = nfa(count, "ab", [rng.u32(0..count)].into(), moves);
        let chain = Model { starts: [rng.u32(0..count / 2)].into(), ..chain };
        let chain = with_stray_moves(rng, chain, 2);
        let model = spread(rng, &chain, count);
        let reached = |model: &Model| {
            let moves = model.moves.iter().map(|&(p, _, q)| (p, None, q)).collect();
            Model { moves, ..model.clone() }.closure(&model.starts)
        };
        let useful = &reached(&model) & &reached(&mirrored(&model));
        let names = Model::of(&core::trim(&model.build())).names;
        assert!(names.iter().eq(useful.iter().map(|&state| &model.names[state as usize])));
    });
}

/// A breadth-first search of the product of the two subset DFAs.
fn first_word(left: &Model, right: &Model, is_wanted: fn(bool, bool) -> bool) -> Option<String> {
    let alphabet = left.alphabet.clone().max(right.alphabet.clone());
    let [left, right] =
        [left, right].map(|side| Model { alphabet: alphabet.clone(), ..side.clone() }.dfa());
    let (mut seen, mut queue) = (HashSet::new(), VecDeque::from([(0, 0, String::new())]));
    while let Some((p, q, word)) = queue.pop_front() {
        if is_wanted(left[p].0, right[q].0) {
            return Some(word);
        }
        for ((&p, &q), symbol) in left[p].1.iter().zip(&right[q].1).zip(alphabet.chars()) {
            if seen.insert((p, q)) {
                queue.push_back((p, q, format!("{word}{symbol}")));
            }
        }
    }
    None
}

#[track_caller]
fn assert_comparisons(a: &Model, b: &Model) {
    let (left, right, budget) = (a.build(), b.build(), Budget::default());
    let excess = first_word(a, b, |left, right| left && !right);
    assert_eq!(core::is_subset(&left, &right, &budget).unwrap(), excess.is_none());
    assert_eq!(core::first_excess(&left, &right, &budget).unwrap(), excess);
    let difference = first_word(a, b, |left, right| left != right);
    assert_eq!(core::equivalent(&left, &right, &budget).unwrap(), difference.is_none());
    assert_eq!(core::counterexample(&left, &right, &budget).unwrap(), difference);
}

/// It differs from `model` late or not at all, which is where a search has work to do.
fn near_copy(rng: &mut Rng, model: &Model) -> Model {
    let mut copy = spread(rng, model, size(model));
    if rng.bool() {
        copy.moves.swap_remove(rng.usize(0..copy.moves.len()));
    }
    let strays = rng.usize(0..2);
    with_stray_moves(rng, copy, strays)
}

#[test]
fn comparisons_of_larger_nfas_are_the_textbooks() {
    for_seeds(60, |rng| {
        let (count, symbols) = rng.choice([(20, 2), (40, 2), (14, 3)]).unwrap();
        let a = tangle(rng, count, symbols);
        let b = near_copy(rng, &a);
        assert_comparisons(&a, &b);
        // Sets of many pieces, and then a few states in each of many.
        assert_comparisons(&a, &side_by_side(&vec![b.clone(); 12]));
        let moves = (1..600).map(|q| (q - 1, Some('a'), q)).collect();
        let tail = Model { starts: [0].into(), ..nfa(600, "a", [599].into(), moves) };
        if rng.u8(0..6) == 0 {
            let long = side_by_side(&[b, tail]);
            assert_comparisons(&a, &spread(rng, &long, size(&long)));
        }
        let small = tangle(rng, 8, 2);
        let (other, count) = (near_copy(rng, &small), rng.choice([900, 1500]).unwrap());
        assert_comparisons(&padded(rng, &small, count), &other);
    });
}

/// Every word over {a, b}, by way of sets of which none holds another.
fn everything_the_hard_way(distance: u32) -> Model {
    let moves = (1..distance).flat_map(|q| ['a', 'b'].map(|on| (q - 1, Some(on), q))).collect();
    let short = nfa(distance, "ab", (0..distance).collect(), moves);
    side_by_side(&[from_end('a', distance), from_end('b', distance), short])
}

fn after_c(model: &Model) -> Model {
    let mut moves = moved(model, 0, |state| state + 1).moves;
    moves.extend(model.starts.iter().map(|start| (0, Some('c'), start + 1)));
    nfa(size(model) + 1, "abc", model.accepting.iter().map(|state| state + 1).collect(), moves)
}

/// The words that start with c have the largest sets, so they wait until the first search has
/// given up, and the answer comes from the merged automata or from their reversals.
#[test]
fn hard_inclusions_are_the_textbooks() {
    for_seeds(24, |rng| {
        let a = tangle(rng, 6, 2);
        let (b, distance) = (near_copy(rng, &a), rng.u32(6..13));
        let hard = everything_the_hard_way(distance);
        let easy = nfa(1, "ab", [0].into(), vec![(0, Some('a'), 0), (0, Some('b'), 0)]);
        let left = side_by_side(&[if rng.bool() { easy } else { hard.clone() }, after_c(&a)]);
        let right = side_by_side(&[hard, after_c(&side_by_side(&vec![b; 16]))]);
        assert_comparisons(&left, &right);
    });
}

#[test]
fn a_question_is_answered_if_either_direction_fits_the_budget() {
    let budget = Budget::default().with_max_states(50_000);
    let hard = everything_the_hard_way(40);
    assert_eq!(core::is_universal(&hard.build(), &budget), Ok(true));
    assert_eq!(core::minimize(&hard.build(), &budget).unwrap().state_count(), 1);

    let too_large = from_end('a', 40).build();
    assert_eq!(core::minimize(&too_large, &budget).err(), Some(LimitExceeded::States(50_000)));
}

/// The automaton in Mata's format. `field` writes each name, and `gap` separates them.
fn mata(
    model: &Model,
    field: impl Fn(String) -> String,
    mut gap: impl FnMut() -> &'static str,
) -> String {
    // Names have from one to over eight bytes, and some are numbers or not ASCII.
    let state =
        |q: u32| field(format!("{}{q}", ["", "q", "0", "état", "state_", "a\\@?"][q as usize % 6]));
    let list = |states: &Set| states.iter().map(|&q| format!(" {}", state(q))).collect::<String>();
    let (starts, accepting) = (list(&model.starts), list(&model.accepting));
    let mut text = format!("@NFA-explicit\n%Epsilon e\n%Initial{starts}\n%Final{accepting}\n");
    for &(from, on, to) in &model.moves {
        let on = on.map_or("e".into(), |on| on.to_string().repeat(1 + on as usize % 3 * 4));
        text += &[&state(from), gap(), &field(on), gap(), &state(to), "\n"].concat();
    }
    text
}

/// What `code` prints as JSON, where `a.mata` and `b.mata` hold these texts.
fn printed(files: [&str; 2], code: &str, threads: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in ["a.mata", "b.mata"].into_iter().zip(files) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let code = format!("let A = load(\"a.mata\")\nlet B = load(\"b.mata\")\n{code}");
    let mut command = command();
    finish(command.current_dir(&folder).env("FA_THREADS", threads).arg("--json"), &code).success()
}

/// Plain lines are read eight bytes at a time, and all others field by field.
#[test]
fn mata_files_read_alike_however_they_are_spaced() {
    for_seeds(8, |rng| {
        let count = rng.choice([5, 120, 2000]).unwrap();
        let model = tangle(rng, count, 3);
        let quoted = mata(&model, |field| format!("\"{field}\""), || " ");
        let odds = rng.choice([3, u32::MAX]).unwrap();
        let gap =
            || if rng.u32(0..odds) > 0 { " " } else { rng.choice(["\t", "  ", " \\\n"]).unwrap() };
        let output = printed([&mata(&model, |field| field, gap), &quoted], "A\nB", "1");
        let (plain, quoted) = output.split_once('\n').unwrap();
        assert!(plain == quoted.trim_end());
    });
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    for_seeds(2, |rng| {
        let wide = side_by_side(&[from_end('a', 13), tangle(rng, 4, 4)]);
        let filler = rng.choice([1, 70]).unwrap();
        let a = side_by_side(&[vec![wide], vec![tangle(rng, 4, 2); filler]].concat());
        let b = side_by_side(&[everything_the_hard_way(14), tangle(rng, 30, 2)]);
        let files = [&a, &b].map(|model| mata(model, |field| field, || " "));
        let code =
            "rename(dfa(A))\nminimize(A)\nminimize(dfa(A))\nsize(minimize(B))\nA <= B\nB <= A";
        let run = |threads| printed([&files[0], &files[1]], code, threads);
        let alone = run("1");
        assert!(["2", "5", "many"].into_iter().all(|threads| run(threads) == alone));
    });
}
