//! The flags, the exit codes and the errors, with no outside program.

use super::*;

const POEM: &str = "the web\nEbay, a cobweb\n\nwebs\n";

#[test]
fn flags_shape_the_output() {
    let cases: [(&[&str], &str); 14] = [
        (&["web"], "the web\nEbay, a cobweb\nwebs\n"),
        (&["-c", "web"], "3\n"),
        (&["-vn", "web"], "3:\n"),
        (&["-vc", "web"], "1\n"),
        (&["-onb", "web|webs"], "1:4:web\n2:19:web\n4:24:webs\n"),
        (&["-oi", "ebay"], "Ebay\n"),
        (&["-w", "web"], "the web\n"),
        (&["-x", "web."], "webs\n"),
        (&["-l", "web"], "(standard input)\n"),
        (&["-q", "web"], ""),
        (&["-hHc", "web"], "(standard input):3\n"),
        (&["-Hhc", "web"], "3\n"),
        (&["-F", "-e", "web.", "-e", ", a"], "Ebay, a cobweb\n"),
        (&["--color=always", "bs"], "we\x1b[01;31m\x1b[Kbs\x1b[m\x1b[K\n"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(search(arguments, POEM).success(), expected, "{arguments:?}");
    }
    let none = search(&["-c", "spider"], POEM);
    assert_eq!((none.code, &none.stdout[..]), (1, "0\n"));
}

#[test]
fn patterns_come_from_files() {
    let files = [("poem", POEM), ("two", "\u{feff}^the\r\ns$\r\n"), ("none", ""), ("blank", "\n")];
    let folder = Folder::with(&files);
    assert_eq!(folder.search(&["-f", "two", "poem"]).success(), "the web\nwebs\n");
    assert_eq!(folder.search(&["-cf", "blank", "poem"]).success(), "4\n");
    assert_eq!(folder.search(&["-f", "none", "poem"]).code, 1);
    folder.search(&["-f", "tow", "poem"]).fails(2, "did you mean `two`?");
}

#[test]
fn folders_are_searched_in_order() {
    let folder = Folder::with(&[("b", "x\n"), ("a/z", "x\n"), ("a/c/.d", "x\n"), ("a/e", "y\n")]);
    let found = |arguments: &[&str]| folder.search(arguments).success().replace('\\', "/");
    assert_eq!(found(&["-r", "x"]), "a/c/.d:x\na/z:x\nb:x\n");
    assert_eq!(found(&["-rl", "x", "./a"]), "./a/c/.d\n./a/z\n");
    assert_eq!(found(&["-r", "x", "b"]), "x\n");
}

#[test]
fn an_unreadable_file_does_not_stop_the_rest() {
    let folder = Folder::with(&[("a", "x\n"), ("sub/b", "x\n")]);
    let outcome = folder.search(&["x", "missing", "sub", "a"]);
    assert_eq!(outcome.stdout, "a:x\n");
    assert!(outcome.stderr.contains("add -r") || cfg!(windows), "{}", outcome.stderr);
    outcome.fails(2, "cannot read `missing`: there is no such file");
    assert_eq!(folder.search(&["-q", "x", "missing", "a"]).code, 0);
}

#[cfg(unix)]
#[test]
fn the_output_is_not_searched() {
    let folder = Folder::with(&[("a", "x\n"), ("out", "")]);
    let out = std::fs::File::create(folder.0.path().join("out")).unwrap();
    let output = search_command(folder.0.path(), &["-r", "x"]).stdout(out).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("the output goes to it"));
    assert_eq!(std::fs::read_to_string(folder.0.path().join("out")).unwrap(), "a:x\n");
}

#[test]
fn wrong_patterns_are_explained() {
    let deep = "(".repeat(3000) + &")".repeat(3000);
    let cases = [
        ("(a", "this `(` is never closed"),
        ("[a", "this `[` is never closed"),
        (r"(a)\1", "back-reference"),
        ("[z-a]", "runs backwards"),
        ("[:digit:]", "write `[[:digit:]]`"),
        (&deep, "nests more than"),
    ];
    cases.into_iter().for_each(|(pattern, message)| search(&[pattern], "").fails(2, message));
    search(&[], "").fails(2, "needs a pattern");
    search(&[r"\d"], "7\n").fails(1, "a digit is `[0-9]`");
    search(&["--max-states", "9999", "((){999}){999}"], "").fails(3, "9,999 states");
}

#[test]
fn noise_as_a_pattern_never_crashes() {
    crate::model::for_seeds(60, |rng| {
        let pattern = random_text(rng, r"[[[]]]()(){}{}::.=,--^$*+?|\\12aé", 12);
        assert!(search(&["-oi", "-e", &pattern], "a1-é[]\n").code <= 2);
    });
}
