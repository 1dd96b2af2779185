//! Colours, hints, unfinished input, pasting and completion.

use vt100::Color;

use super::terminal::*;

#[test]
fn tokens_are_coloured_as_they_are_typed() {
    let mut repl = start();
    repl.send("let x = [\"in\", 42, nfa < start let").wait_for("start let");
    let colours = ["let x", "x =", "in\"", "42", "start"].map(|text| repl.cell(text).fgcolor());
    assert_eq!(
        colours,
        [Color::Idx(5), Color::Default, Color::Idx(2), Color::Idx(6), Color::Idx(5)]
    );
    // In a literal, a keyword is only a state.
    assert_eq!(repl.cell("let").fgcolor(), Color::Default);
}

#[test]
fn the_partner_of_a_bracket_is_marked() {
    let mut repl = start();
    repl.send("[{\"}\", 1}").wait_for("1}");
    assert_eq!(["[{", "{\"", "}\","].map(|text| repl.cell(text).inverse()), [false, true, false]);
    repl.enter("]");
    assert!(!repl.cell("[{\"}\", 1}").inverse());
}

#[test]
fn the_signature_of_the_open_call_is_hinted() {
    let mut repl = start();
    repl.enter("fn twice(word) = word ++ word");
    repl.send("distinguish(").wait_for("distinguish(L, x, y)");
    assert!(repl.cell("distinguish(L").dim());
    repl.send("/a/, twice(").wait_for("\n    twice(word)");
    assert_eq!(repl.enter("\"a\"), \"a\")"), "\"\"");
}

#[test]
fn unfinished_input_goes_on_indented_and_is_recalled_whole() {
    let mut repl = start();
    repl.enter("let M = dfa <\rstart p\rp -a-> p\r>");
    let typed = "fa> let M = dfa <\n      start p\n      p -a-> p\n    >";
    super::assert_has(
        &repl.text(),
        &format!("{typed}\nM: DFA, 1 state over {{a}}; accepts nothing"),
    );
    repl.send(UP).wait_until(|repl| repl.text().ends_with(typed));
    repl.send(&format!("{UP}\x05; accept p\r")).wait_for("accepts ε, a, aa, …");
}

#[test]
fn two_blank_lines_give_up_on_unfinished_input() {
    super::assert_has(&start().enter("[1,\r\r"), "never closed");
}

#[test]
fn a_long_script_can_be_pasted() {
    let script = |count| format!("let n = 0\n{}n * 2", "let n = n +\n\t1\n".repeat(count));
    let mut repl = start();
    repl.send(&format!("\x1b[200~{}\x1b[201~\r", script(40_000))).wait_for("\n80000\nfa>");
    // A terminal that does not mark pastes sends them as keys.
    repl.send(&(script(600).replace('\n', "\r") + "\r")).wait_for("\n1200\nfa>");
}

#[test]
fn tab_completes() {
    let files = [("machines/first one.jff", ""), ("script.fa", "")];
    let mut repl = Setup { files: &files, ..Setup::default() }.start();
    repl.enter("let Parity = /a/");
    let cases = [
        ("minimi\t", "minimize"),
        ("size(Par\t", "size(Parity"),
        ("asse\t", "assert"),
        ("determinize\t", "dfa"),
        ("nfa(Parity, m\tg\t", "nfa(Parity, method: \"glushkov\""),
        ("nfa(Parity, method: \"t\t", "nfa(Parity, method: \"thompson\""),
        ("dfa(Parity, dead: f\t", "dfa(Parity, dead: false"),
        ("Parity.acc\t", "Parity.accepting"),
        ("set not\t\"sip\t", "set notation = \"sipser\""),
        (":va\t", ":vars"),
        (":help oper\t", ":help operators"),
        (":load scr\t", ":load script.fa"),
        ("load(\"mac\t\t", "load(\"machines/first one.jff\""),
        ("save(Parity, \"scr\t", "save(Parity, \"script.fa\""),
        ("/\\eps\t \\cup\t \\Sigma\t \\empty\t/ \\in\t", "/ε ∪ Σ ∅/ ∈"),
    ];
    for (keys, line) in cases {
        repl.send(&format!("\x0c{keys}"))
            .wait_until(|repl| repl.text().lines().next() == Some(&format!("fa> {line}")));
        repl.send("\x03").wait_for_prompt();
    }
    repl.send("is_\t").wait_for("is_universal");
}
