//! Text from slides, Word or a PDF means what its clean twin does.

use crate::support::*;

#[test]
fn pasted_code_prints_what_clean_code_does() {
    let pairs = [
        ("let\u{a0}x\u{202f}=\u{2009}1;\u{200b} x", "let x = 1; x"),
        ("\u{feff}size(mini\u{200b}mi\u{ad}ze(/a∗/))", "size(minimize(/a*/))"),
        ("“ab” ++ ”c” ++ „d“ ++ “e\"", r#""abcde""#),
        (
            "nfa < start q₀; accept q₁₀; q₀ –a→ q₁₀ —“+”⟶ q₀’ −ϵ–> q₀ >",
            r#"nfa < start q0; accept q10; q0 -a-> q10 -"+"-> q0' -ε-> q0 >"#,
        ),
        (
            "nfa < start p; p -∊-> q -ɛ-> r -𝜀-> s -𝜆-> t >",
            "nfa < start p; p -ε-> q -ε-> r -ε-> s -ε-> t >",
        ),
        ("dfa <\n| | [0–2] |\n| → ∗ p | – |\n>", "dfa <\n| | [0-2] |\n| -> * p | - |\n>"),
        ("5 − 2 ∗ 2; Ø; len(𝜀); len(∊); 1 ∊ {1}", "1; ∅; 0; 0; true"),
        (
            "let L₁ = /𝑎∗\u{a0}(∊ ∣ −)/; words(/<L₁>“go”/, 3)",
            r#"let L1 = /a*(ε|-)/; words(/<L1>"go"/, 3)"#,
        ),
        ("preﬁx({“a”}) == {ε, “a”}; 1 =\u{338} 2", "true; true"),
        ("let caf\u{e9} = 1; cafe\u{301}; len(\"e\u{301}\")", "1; 1"),
        (
            "dfa { alphabet “a”; start 0; accept 1; 𝑛 –_→ 1 − 𝑛 }",
            r#"dfa { alphabet "a"; start 0; accept 1; n -_-> 1 - n }"#,
        ),
        ("len(\u{200b}“a\u{200b}c”\u{200b})", "3"),
        ("1\u{2028}2\u{b}3", "1; 2; 3"),
        (r#"delta(dfa < start q₀; q₀ -a-> q₁ >, "q₀", "a")"#, r#""q1""#),
    ];
    for (pasted, clean) in pairs {
        assert_eq!(script(pasted).success(), script(clean).success(), "{pasted}");
    }
}

#[test]
fn quoted_text_stays_as_typed() {
    let text = "a–b\u{a0}“c” q₀ ∗ ∊ \u{200b}ﬁ \u{2126}";
    assert_eq!(script(&format!("print(\"{text}\") # –")).success(), format!("{text}\n"));
    assert_eq!(script("print(“a–b”)").success(), "a–b\n");
    assert_eq!(
        json_script(r#"words(/"a–b" + \– + –/, 3)"#),
        [serde_json::json!(["-", "a–b", "–"])]
    );
    assert_eq!(script("\"\"\"It’s “so” – yes\"\"\"").success(), "It’s “so” – yes\n");
}

#[test]
fn look_alikes_that_are_meant_survive_printing_and_saving() {
    let odd =
        ["–", "₀", "q₀", "∊", "“", "\u{a0}", "\u{301}", r"e\u{301}", "𝑎", "p′", "∗", "\u{200b}"];
    let folder = tempfile::tempdir().unwrap();
    for text in odd {
        let made = format!(
            "let M = dfa < start \"{text}\"; accept p; \"{text}\" -\"{text}\",a,b,c-> p >\n"
        );
        let [literal, regex] =
            ["M", "regex(M)"].map(|code| script(&format!("{made}{code}")).success());
        let files = r#"for f in ["m.csv", "m.json", "m.fa"] { save(M, f); assert identical(load(f), M), f }"#;
        script_in(
            folder.path(),
            &format!(
                "{made}let N = {literal}let R = {regex}assert identical(M, N) and R == M\n{files}"
            ),
        )
        .success();
    }
}

#[test]
fn a_pasted_table_loads_as_a_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.csv"), ",a,∊\n⟶ q₀,\"{q₀,\u{a0}q₁}\",–\n∗q₁,—,q₀\n")
        .unwrap();
    let clean = "nfa < start q0; accept q1; q0 -a-> q0, q1; q1 -ε-> q0 >";
    script_in(folder.path(), &format!("assert identical(load(\"a.csv\"), {clean})")).success();
}
