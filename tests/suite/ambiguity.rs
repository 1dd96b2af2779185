//! Things that look alike must not be taken for each other, in a result or on a page.

use std::fs;

use crate::support::*;

#[track_caller]
fn assert_prints(code: &str, parts: &[&str]) {
    let printed = script(code).success().split_whitespace().collect::<Vec<_>>().join(" ");
    parts.iter().for_each(|part| assert!(printed.contains(part), "no {part:?} in: {printed}"));
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn a_long_symbol_is_not_a_word_of_short_ones() {
    let machine = "let M = dfa < start p; accept p; p -a-> p >";
    assert_prints(&format!(r#"{machine}; invariant(M, {{"p": /a* + "aa"/}})"#), &["Failed"]);
    assert!(
        !script(&format!(r#"{machine}; verify(M, /a* + "aa"/)"#))
            .success()
            .contains("ends in an accepting")
    );
    let spaced = "let M = dfa < alphabet a, coin; start p; p -a-> p -coin-> q >";
    assert_prints(
        &format!(r#"{spaced}; invariant(M, {{"p": /a*/, "q": /a?"coin"/}})"#),
        &["Failed", "leads to q"],
    );
}

#[test]
fn a_formula_says_what_the_code_does() {
    let argue = |test: &str| {
        format!(r#"explain(fooling(w => {test}, prefix: i => "1"^i, suffix: (i, j) => "0"^i))"#)
    };
    let ratios = r#"fn has(k) = w => occurrences(w, "0") == k * occurrences(w, "1"); let (one, two) = (has(1), has(2))"#;
    assert_prints(&format!("{ratios}; {}", argue("one(w) or two(w)")), &[" = 1 ", " = 2 "]);
    let excess = r#"fn d(w) = (let n = occurrences(w, "0"); n - occurrences(w, "1"))"#;
    assert_prints(
        &format!("{excess}; {}", argue(r#"d(w) == 0 and "01" not in w"#)),
        &[") = n −", "01 does not occur in w"],
    );
    let marked = r##"fn f(M: dfa) = nfa { alphabet M.alphabet | {"#"}; start (M.start, "x"); (q, _) -a-> (q, a) }"##;
    assert_prints(
        &format!("set alphabet = \"01\"; {marked}; explain(f)"),
        &["Q′ = Q × (Σ′ ∪ {x})"],
    );
}

#[test]
fn the_symbol_e_is_not_the_empty_word_of_lewis() {
    let code = |symbol| {
        format!(
            "set notation = \"lewis\"; explain(\"\" in nfa < start p; accept q; p -{symbol}-> q >)"
        )
    };
    assert_prints(&code("e"), &["ε ∉"]);
    assert_prints(&code("a"), &["e ∉"]);
}

#[test]
fn maths_in_prose_keeps_its_meaning() {
    assert_prints(
        r#""""$$\{w \mid \text{$w$ ends in \texttt{01}}\}$$""""#,
        &["{w ∣ w ends in 01}"],
    );
    assert_prints(r#""""$\frac{1}{2}n + \frac{a}{b}$""""#, &["(1/2)n + a/b"]);
}

#[test]
fn a_formula_or_a_class_in_a_file_is_not_a_name() {
    let header = "@NFA-explicit\n%Initial q0\n";
    let cases = [
        ("m.mata", format!("{header}%Final q0|q1\nq0 a q1\n"), "is a formula"),
        ("m.mata", format!("{header}%Final \\true\nq0 a q1\n"), "is a formula"),
        ("m.mata", format!("{header}%Final q1\nq0 (a|b) q1\nq0 a q1\nq1 a q1\n"), "is a formula"),
        ("m.csv", "dfa,a,[^a]\n->*p,p,p\n".into(), "does not list its symbols"),
    ];
    for (name, text, message) in cases {
        script_in(folder_with(&[(name, &text)]).path(), &format!("load({name:?})"))
            .fails(2, message);
    }
    let folder = folder_with(&[("m.csv", ",α–γ\n->*p,p\n")]);
    let odd = r#"let M = dfa < start p; p -"lambda"-> p >; save(M, "m.fa"); assert identical(load("m.fa"), M)"#;
    script_in(folder.path(), &format!("assert len(load(\"m.csv\").alphabet) == 3; {odd}"))
        .success();
}

#[test]
fn a_state_named_like_a_corner_is_not_silently_a_header() {
    let load = |table: &str| {
        script_in(folder_with(&[("m.csv", table)]).path(), "load(\"m.csv\").alphabet")
    };
    assert!(load(",0,1\nstate,a,b\n->a,a,b\n*b,a,b\n").stderr.contains("line 1 as a title"));
    let moved = load(",0,1\n->a,a,b\nstate,a,b\n*b,a,b\n");
    assert_eq!((&*moved.stdout, &*moved.stderr), ("{\"0\", \"1\"}\n", ""));
    assert_eq!(load(",Input,\nstate,0,1\n->a,a,b\n*b,a,b\n").stderr, "");
}

#[test]
fn a_number_is_not_its_digits_anywhere_in_a_list() {
    script("1 in [2, \"1\", 3]").fails(2, "this compares");
}

#[test]
fn each_function_has_the_alphabet_of_its_own_file() {
    let library =
        "set alphabet = \"ab\"\nfn both(f) = [f(1), words(/Σ/), words(hamming({\"a\"}, 1))]";
    let code = "import \"lib.fa\"; set alphabet = \"01\"; both(n => words(/Σ/))";
    let printed = script_in(folder_with(&[("lib.fa", library)]).path(), code).success();
    assert_eq!(printed, "[[\"0\", \"1\"], [\"a\", \"b\"], [\"a\", \"b\"]]\n");
}

#[test]
fn any_character_includes_those_of_an_imported_file() {
    let folder = folder_with(&[("l.fa", "let L = {\"é\"}"), ("text", "éé\nxé\nüé\néx\n")]);
    let arguments = ["search", "-x", "--import", "l.fa", "--language", "re\".*\" ++ L", "text"];
    assert_eq!(
        finish(command().current_dir(folder.path()).args(arguments), "").success(),
        "éé\nxé\nüé\n"
    );
}

#[test]
fn no_option_is_misread_or_dropped() {
    fa(&["--sandbox", "search", "a", "README.md"]).fails(2, "only for running a script");
    fa(&["-e", "1", "check", "examples/tour.fa"]).fails(2, "only for running a script");
    for (size, shown) in [("0,5M", "512K"), ("1,000K", "1000K")] {
        fa(&["--max-memory", size, "-e", "strings(\"01\", 30)"]).fails(3, shown);
    }
    fa(&["search", "--timeout", "0", "--language", "dfa(worst_case(16))", "README.md"])
        .fails(3, "longer than");
}

#[cfg(unix)]
#[test]
fn search_does_not_read_its_own_output() {
    let folder = folder_with(&[("text", "a\n")]);
    let open =
        || fs::File::options().read(true).append(true).open(folder.path().join("text")).unwrap();
    let status =
        command().args(["search", "a"]).stdin(open()).stdout(open()).output().unwrap().status;
    assert_eq!(status.code(), Some(2));
}
