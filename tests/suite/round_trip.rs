//! Printing and then parsing is the identity, whatever the names and symbols.

use fastrand::Rng;

use crate::support::{quote, script_in};

const TEXTS: [&str; 40] = [
    "q0", "q10", "p'", "0", "1", "00", "01", "12", "", "ε", "eps", "λ", "Σ", "∅", "start", "let",
    "a b", "a,b", "-", "->", "*", "|", ">", "#", "\"", "\\", "\n", "\u{1b}", "状態", "e\u{301}",
    "🤖", "{p}", "{p}'", "(0,1)'", "∅'", "3'", "'", "[a]", "/", " ",
];

const SYMBOLS: [&str; 39] = [
    "a", "b", "c", "d", "e", "v", "0", "1", "2", "3", "10", "coin", "ε", "eps", "Σ", "∅", " ", "-",
    "+", ",", "^", "]", "[", "\\", "\"", "#", ">", "|", "*", "/", ".", "\t", "\u{a0}", "字",
    "\u{301}", "²", "Ø", "ϵ", "∩",
];

/// A state as an expression.
fn random_state(rng: &mut Rng, depth: usize) -> String {
    let parts = |rng: &mut Rng| {
        (0..rng.usize(0..3)).map(|_| random_state(rng, depth - 1) + ",").collect::<String>()
    };
    match rng.u8(0..if depth == 0 { 4 } else { 7 }) {
        0 => rng.i32(-2..13).to_string(),
        1..=3 => quote(rng.choice(TEXTS).unwrap()),
        4 => format!("({})", parts(rng)),
        5 => format!("{{{}}}", parts(rng)),
        _ => format!("{{{}: {}}}", random_state(rng, depth - 1), random_state(rng, depth - 1)),
    }
}

/// Code for a random automaton with awkward names, and the awkward symbols that `may_use` allows.
pub fn random_automaton(rng: &mut Rng, may_use: fn(&&str) -> bool) -> String {
    let (count, is_dfa) = (rng.usize(1..6), rng.bool());
    let width = rng.choice([0, 1, 2, 3, 12, 30]).unwrap();
    let mut symbols: Vec<String> = rng
        .choose_multiple(SYMBOLS.into_iter().filter(may_use), width)
        .into_iter()
        .map(quote)
        .collect();
    let mut lines = vec![format!("alphabet {}", symbols.join(", ")), "start 0".into()];
    lines.push(format!(
        "states {}",
        (0..count).map(|q| q.to_string()).collect::<Vec<_>>().join(", ")
    ));
    lines.push(format!("accept {}", rng.usize(0..count)));
    if !is_dfa {
        lines.push(format!("start {}", rng.usize(0..count)));
        symbols.push("ε".into());
    }
    for group in symbols.chunks(rng.usize(1..8)) {
        for from in (0..count).flat_map(|from| vec![from; if is_dfa { 1 } else { 2 }]) {
            if rng.bool() {
                lines.push(format!("{from} -{}-> {}", group.join(","), rng.usize(0..count)));
            }
        }
    }
    let names: String = (0..20).map(|_| random_state(rng, 2) + ",").collect();
    let literal = format!("{} < {} >", if is_dfa { "dfa" } else { "nfa" }, lines.join("; "));
    format!(
        "(let all = sorted({{{names}}}); rename({literal}, q => all[(q + {}) mod len(all)]))",
        rng.usize(0..20)
    )
}

#[test]
fn tables_regexes_and_json_read_back_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::with_seed(2);
    let automata: Vec<String> = (0..300).map(|_| random_automaton(&mut rng, |_| true)).collect();
    let printing: String = automata
        .iter()
        .map(|code| format!("let M = {code}; M; print(\"@\"); regex(M); print(\"@\")\n"))
        .collect();
    let printed = script_in(folder.path(), &printing).success();
    let printed: Vec<&str> = printed.split("\n@\n").collect();

    let mut reading = String::new();
    for (code, pair) in automata.iter().zip(printed.chunks(2)) {
        let (table, regex) = (pair[0], pair[1]);
        let mut widths = table
            .lines()
            .filter(|line| line.ends_with('|'))
            .map(unicode_width::UnicodeWidthStr::width);
        let first = widths.next();
        assert!(widths.all(|width| Some(width) == first), "not aligned:\n{table}");
        reading += &format!(
            "let M = {code}\nsave(M, \"m.json\")\nfor N in [{table}, load(\"m.json\")] {{\n"
        );
        reading +=
            "assert identical(M, N) and M.alphabet == N.alphabet and text(M) == text(N)\n}\n";
        reading += &format!("assert {regex} == M and text({regex}) == {}\n", quote(regex));
    }
    let outcome = script_in(folder.path(), &reading);
    assert_eq!(outcome.stderr.lines().take(12).collect::<Vec<_>>(), [""; 0]);
    assert_eq!(outcome.code, 0);
}
