//! `--sandbox`, and text in a script or a file that tries to be more than text.

use std::fs;

use crate::support::*;

/// A folder with a secret, and in it the student's folder `work`.
fn course() -> tempfile::TempDir {
    let course = tempfile::tempdir().unwrap();
    ["work/inner", "other"]
        .into_iter()
        .for_each(|name| fs::create_dir_all(course.path().join(name)).unwrap());
    for (name, text) in [
        ("secret.fa", "/swordfish/"),
        ("work/inner/own.fa", "let own = read(\"../data\")"),
        ("work/data", "mine"),
    ] {
        fs::write(course.path().join(name), text).unwrap();
    }
    course
}

fn sandboxed(course: &tempfile::TempDir, code: &str, flags: &[&str]) -> Outcome {
    fs::write(course.path().join("work/hw.fa"), code).unwrap();
    finish(command().current_dir(course.path()).args(flags).args(["--sandbox", "work/hw.fa"]), "")
}

#[test]
fn a_script_reads_only_its_own_folder() {
    let course = course();
    assert_eq!(sandboxed(&course, "import \"inner/own.fa\"; own", &[]).success(), "\"mine\"\n");
    sandboxed(&course, "read(\"dat\")", &[]).fails(2, "did you mean `data`");

    let absolute = course.path().join("secret.fa");
    let mut paths = vec![
        "../secret.fa",
        "inner/../../secret.fa",
        "../secrex.fa",
        "../other/../work/data",
        absolute.to_str().unwrap(),
    ];
    #[cfg(unix)]
    for (link, target) in [("link.fa", "../secret.fa"), ("dangling.fa", "../absent"), ("up", "..")]
    {
        std::os::unix::fs::symlink(target, course.path().join("work").join(link)).unwrap();
        paths.push(if link == "up" { "up/secret.fa" } else { link });
    }
    for path in paths.into_iter().map(quote) {
        for code in [format!("read({path})"), format!("load({path})"), format!("import {path}")] {
            let outcome = sandboxed(&course, &code, &[]);
            assert!(!outcome.stderr.contains("did you mean") && outcome.stdout.is_empty());
            outcome.fails(2, "outside the script's folder");
        }
    }
    sandboxed(&course, "import \"../secret.fa\"", &["check"])
        .fails(2, "outside the script's folder");
}

#[test]
fn only_the_output_is_written() {
    let course = course();
    let count = || walk(course.path());
    sandboxed(&course, "save(/a/, \"m.json\")", &[]).fails(2, "not allowed with `--sandbox`");
    let before = count();
    sandboxed(&course, "diagram(minimize(/a*/))", &["-o", "out.md"]).success();
    assert_eq!(count(), before + 1);
    assert!(
        fs::read_to_string(course.path().join("out.md")).unwrap().contains("(data:image/svg+xml;")
    );
    assert!(!course.path().join("work/m.json").exists());
}

fn walk(folder: &std::path::Path) -> usize {
    let size = |entry: fs::DirEntry| if entry.path().is_dir() { walk(&entry.path()) } else { 1 };
    fs::read_dir(folder).unwrap().flatten().map(size).sum()
}

#[test]
fn the_timeout_can_be_changed() {
    let endless = "for i in 1..100000 { for j in 1..100000 { assert i * j > 0 } }";
    sandboxed(&course(), endless, &["--timeout", "50ms"]).fails(3, "longer than 50ms");
}

#[test]
fn xml_entities_stay_inside_the_file() {
    let course = course();
    let jff = "<?xml version=\"1.0\"?><!DOCTYPE s [<!ENTITY x SYSTEM \"secret.fa\">]><structure><type>fa</type>\
               <automaton><state id=\"0\" name=\"&x;\"><initial/></state></automaton></structure>";
    fs::write(course.path().join("m.jff"), jff).unwrap();
    let outcome = script_in(course.path(), "load(\"m.jff\")");
    assert!(!outcome.stderr.contains("swordfish"));
    outcome.fails(2, "DTD");
}

#[test]
fn prose_runs_no_code_and_reads_no_file() {
    let course = course();
    let prose = "\"\"\"<script>go()</script>\n\n[a](javascript:go()) ![b](../secret.fa) <img src=x onerror=go()>\n\n\
                 \\input{../secret.fa} #include \"../secret.fa\" `#read(1)`\"\"\"";
    let banned: [(&str, &[&str]); 4] = [
        ("html", &["<script>go", "href=\"javascript", "<img"]),
        ("md", &[" <img", "](javascript", "](../secret"]),
        ("tex", &["\\input{", "\\includegraphics"]),
        ("typ", &[" #include", "#image"]),
    ];
    let strings = regex::Regex::new(r#""(\\.|[^"\\])*""#).unwrap();
    for (extension, texts) in banned {
        let file = format!("out.{extension}");
        sandboxed(&course, prose, &["-o", &file]).success();
        let written = format!("\n{}", fs::read_to_string(course.path().join(file)).unwrap());
        // In Typst all of the user's text is in strings.
        let outside_strings = strings.replace_all(&written, "");
        let written = if extension == "typ" { &*outside_strings } else { &written };
        texts.iter().for_each(|text| assert!(!written.contains(text), "{text} in {written}"));
    }
    for maths in
        [r"\input{../secret.fa}", r"\write18{ls}", r"\def\a{\a}\a", r"\href{javascript:go()}{a}"]
    {
        assert_eq!(
            sandboxed(&course, &format!("\"\"\"${maths}$\"\"\""), &["-o", "out.tex"]).code,
            2,
            "{maths}"
        );
    }
}
