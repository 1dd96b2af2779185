//! Saving in each format, and reading that back with fa and with the formats' own tools.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::model::{Model, for_seeds, telling_words};
use crate::round_trip::random_automaton;
use crate::support::*;

/// Saves awkward automata, and asserts `claim` of each one `M` and its loaded copy `N`.
fn assert_round_trips(extension: &str, may_use: fn(&&str) -> bool, claim: &str) {
    for_seeds(2, |rng| {
        let mut automata: Vec<String> = (0..60).map(|_| random_automaton(rng, may_use)).collect();
        automata.extend((0..20).map(|_| Model::random(rng, 4).literal()));
        automata.push("trim(nfa < start p; p -a-> p >)".into());
        let check = |code: &String| {
            format!(
                "let M = {code}\nsave(M, \"m.{extension}\")\nlet N = load(\"m.{extension}\")\n\
                 assert {claim}, read(\"m.{extension}\")\n"
            )
        };
        let code: String = automata.iter().map(check).collect();
        let outcome = script_in(tempfile::tempdir().unwrap().path(), &code);
        let (_, errors) = outcome.stderr.split_once("error:").unwrap_or_default();
        assert_eq!(outcome.code, 0, "{}", errors.chars().take(3000).collect::<String>());
        let mut doubts = outcome.stderr.lines().filter(|line| line.starts_with("warning: `m."));
        assert_eq!(doubts.find(|line| !line.contains("accepts nothing")), None);
    });
}

/// Printing also shows the kind, and the order of the states.
const THE_SAME: &str = "identical(M, N) and M.alphabet == N.alphabet and text(M) == text(N)";

#[test]
fn tables_and_literals_load_back_the_same() {
    for extension in ["csv", "tsv", "fa"] {
        assert_round_trips(extension, |_| true, THE_SAME);
    }
}

#[test]
fn dot_loads_back_the_same() {
    assert_round_trips("dot", |_| true, THE_SAME);
}

#[test]
fn jflap_loads_back_the_same() {
    assert_round_trips("jff", |symbol| symbol.chars().count() == 1, THE_SAME);
}

#[test]
fn mata_loads_back_identical() {
    assert_round_trips("mata", |_| true, "identical(M, N) and M.alphabet == N.alphabet");
}

#[test]
fn att_loads_back_isomorphic_but_for_an_added_start() {
    let claim =
        "M == N and (if len(M.starts) == 1 then isomorphic(M, N) else size(N) == size(M) + 1)";
    assert_round_trips("att", |symbol| !["ε", "eps", "ϵ", "\t"].contains(symbol), claim);
}

#[test]
fn what_a_format_cannot_hold_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("jff", "coin"),
        ("jff", "\u{1b}"),
        ("mata", "\n"),
        ("mata", "a \\"),
        ("att", "\t"),
        ("att", "@0@"),
        ("syms", "<eps>"),
        ("py", "a b"),
        ("c", "\0"),
    ];
    for (extension, symbol) in cases {
        let symbol = quote(symbol);
        let code = format!("save(nfa < start p; p -{symbol}-> p >, \"m.{extension}\")");
        let named = symbol.replace("\\u{a}", "\\n").replace("\\u{9}", "\\t");
        script_in(folder.path(), &code).fails(2, &format!("cannot hold the symbol {named}"));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    let unused = "save(nfa < alphabet a, b; start p; p -a-> p >, \"m.att\")";
    script_in(folder.path(), unused).fails(0, "1 symbol that no move reads");
}

/// Random automata, saved as `0.extension`, `1.extension` and so on.
fn saved_models(rng: &mut Rng, count: usize, folder: &Path, extensions: &[&str]) -> Vec<Model> {
    let models: Vec<Model> = (0..count).map(|_| Model::random(rng, 5)).collect();
    let mut code = String::new();
    for (index, model) in models.iter().enumerate() {
        for extension in extensions {
            code += &format!("save({}, \"{index}.{extension}\")\n", model.literal());
        }
    }
    script_in(folder, &code).success();
    models
}

/// What JFLAP makes of a file: it keeps one start, and a label with `[` is a range.
fn as_jflap_reads(xml: &str) -> (Model, Vec<(f64, f64)>) {
    let document = roxmltree::Document::parse(xml).unwrap();
    let all = |tag: &'static str| document.descendants().filter(move |node| node.has_tag_name(tag));
    let field = |node: roxmltree::Node<'_, '_>, tag: &str| {
        let child = node.children().find(|child| child.has_tag_name(tag));
        child.map(|child| child.text().unwrap_or("").to_string())
    };
    let number = |node, tag| field(node, tag).unwrap().parse::<f64>().unwrap();
    let marked = |tag| {
        let states = all("state").filter(move |&state| field(state, tag).is_some());
        states.map(|state| state.attribute("id").unwrap().parse::<u32>().unwrap())
    };
    let mut moves = Vec::new();
    for transition in all("transition") {
        let (from, to) = (number(transition, "from") as u32, number(transition, "to") as u32);
        match field(transition, "read").unwrap().chars().collect::<Vec<_>>()[..] {
            [] => moves.push((from, None, to)),
            ['[', first, _, last, ..] => moves.extend((first..=last).map(|c| (from, Some(c), to))),
            [symbol] if symbol != '[' => moves.push((from, Some(symbol), to)),
            ref label => panic!("JFLAP would misread {label:?}"),
        }
    }
    assert!(
        all("controlx").chain(all("controly")).all(|c| c.text().unwrap().parse::<i32>().is_ok())
    );
    assert_eq!(marked("initial").count(), 1);
    let model = Model {
        names: Vec::new(),
        alphabet: String::new(),
        starts: marked("initial").collect(),
        accepting: marked("final").collect(),
        moves,
        is_dfa: false,
    };
    (model, all("state").map(|state| (number(state, "x"), number(state, "y"))).collect())
}

/// JFLAP's states have a radius of 20, and the start has a triangle as wide on its left.
fn assert_well_spaced(places: &[(f64, f64)]) {
    for (index, &(x, y)) in places.iter().enumerate() {
        assert!(x >= 40.0 && y >= 40.0, "{places:?}");
        assert!(places[..index].iter().all(|(u, v)| (x - u).hypot(y - v) >= 70.0), "{places:?}");
    }
}

#[test]
fn a_jff_means_the_same_in_jflap_and_has_room_for_its_states() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| as_jflap_reads(&fs::read_to_string(folder.path().join(name)).unwrap());
    for_seeds(1, |rng| {
        for (index, model) in saved_models(rng, 40, folder.path(), &["jff"]).iter().enumerate() {
            let (jflap, places) = read(&format!("{index}.jff"));
            assert!(
                telling_words(model, &jflap).iter().all(|w| model.accepts(w) == jflap.accepts(w))
            );
            assert_well_spaced(&places);
        }
    });
    let backwards = quote(root().join("tests/files/backwards.jff").to_str().unwrap());
    let code = format!(
        "save({{\"[<&]\"}}, \"signs.jff\"); save(dfa(worst_case(9)), \"large.jff\")\n\
         save(load({backwards}), \"kept.jff\")"
    );
    script_in(folder.path(), &code).success();
    assert!(read("signs.jff").0.accepts("[<&]") && !read("signs.jff").0.accepts("-<&]"));
    assert_well_spaced(&read("large.jff").1);
    assert_eq!(read("kept.jff").1, [(300.0, 50.0), (100.0, 150.0)]);
}

/// `rewrite` has another tool read the file `N.extension` and write `N.out`, in its own way.
fn assert_tool_agrees(extensions: &[&str], rewrite: impl Fn(&Path, usize) -> Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let models = saved_models(&mut Rng::with_seed(7), 20, folder.path(), extensions);
    let mut code = String::new();
    for (index, model) in models.iter().enumerate() {
        let Some(text) = rewrite(folder.path(), index) else { return };
        fs::write(folder.path().join(format!("{index}.out")), &text).unwrap();
        // AT&T text for the empty language is empty.
        let loaded =
            if text.is_empty() { "/∅/".into() } else { format!("load(\"{index}.out\")") };
        code += &format!("assert {loaded} == {}\n", model.literal());
    }
    script_in(folder.path(), &code).success();
}

#[test]
fn foma_finds_the_same_language() {
    assert_tool_agrees(&["att"], |folder, index| {
        let read = format!("read att {index}.att");
        let steps = [&read, "determinize net", "minimize net", "write att foma.att"];
        let arguments = steps.into_iter().flat_map(|step| ["-e", step]).chain(["-s"]);
        outside_program(folder, "foma", &arguments.collect::<Vec<_>>())?;
        // foma starts in 0, and does not say so if that state has no line.
        Some("0\t0\t@0@\t@0@\n".to_string() + &fs::read_to_string(folder.join("foma.att")).unwrap())
    });
}

#[test]
fn openfst_finds_the_same_language() {
    assert_tool_agrees(&["att", "syms"], |folder, index| {
        let [input, output] = ["i", "o"].map(|side| format!("--{side}symbols={index}.syms"));
        outside_program(folder, "fstcompile", &[&input, &output, &format!("{index}.att"), "a"])?;
        outside_program(folder, "fstrmepsilon", &["a", "b"])?;
        outside_program(folder, "fstprint", &["--acceptor", &input, "b"])
    });
}

/// `MATA_PYTHON` names a Python that has `libmata`, which takes minutes to build.
#[test]
fn mata_finds_the_same_language() {
    let Ok(python) = std::env::var("MATA_PYTHON") else { return skip("MATA_PYTHON is not set") };
    let program = "import sys; from libmata import alphabets, parser\n\
                   for file, words in zip(sys.argv[1::2], sys.argv[2::2]):\n \
                   symbols = alphabets.OnTheFlyAlphabet(); nfa = parser.from_mata(file, symbols)\n \
                   print([nfa.is_in_lang([symbols.translate_symbol(c) for c in w]) for w in words.split(',')])";
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(5));
    let (mut arguments, mut expected) = (vec!["-c".to_string(), program.into()], String::new());
    for index in 0..20 {
        let model = Model::random(&mut rng, 5);
        script_in(
            folder.path(),
            &format!("save(remove_eps({}), \"{index}.mata\")", model.literal()),
        )
        .success();
        let words = crate::model::words_up_to(&model.alphabet, 4);
        expected +=
            &format!("{:?}\n", Vec::from_iter(words.iter().map(|word| model.accepts(word))));
        arguments.extend([format!("{index}.mata"), words.join(",")]);
    }
    let printed = outside_program(
        folder.path(),
        &python,
        &Vec::from_iter(arguments.iter().map(String::as_str)),
    );
    assert_eq!(printed.unwrap().to_lowercase(), expected);
}

#[test]
fn graphviz_finds_the_same_graph() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::with_seed(3);
    let automata: Vec<String> = (0..20).map(|_| random_automaton(&mut rng, |_| true)).collect();
    let each = |line: &str| -> String {
        let filled =
            |(index, code)| format!("let M = {code}; let file = \"{index}.dot\"; {line}\n");
        automata.iter().enumerate().map(filled).collect()
    };
    script_in(folder.path(), &each("save(M, file)")).success();
    let files: Vec<String> = (0..automata.len()).map(|index| format!("{index}.dot")).collect();
    let arguments = ["-Tdot", "-O"].into_iter().chain(files.iter().map(String::as_str));
    if outside_program(folder.path(), "dot", &arguments.collect::<Vec<_>>()).is_some() {
        script_in(folder.path(), &each("assert identical(M, load(file ++ \".dot\"))")).success();
    }
}

#[test]
fn no_cell_of_a_table_is_a_formula() {
    let folder = tempfile::tempdir().unwrap();
    let code = r#"save(dfa < start "=1+1"; "=1+1" -"+A1","@x"-> "-2" -"="-> (-3) >, "m.csv")"#;
    script_in(folder.path(), code).success();
    let mut table = csv::ReaderBuilder::new();
    for row in table.has_headers(false).from_path(folder.path().join("m.csv")).unwrap().records() {
        let row = row.unwrap();
        assert!(row.iter().all(|cell| cell == "-" || !cell.starts_with(['=', '+', '-', '@'])));
    }
}

/// Damages good files, which reaches far more of each reader than noise does.
#[test]
fn damaged_files_never_crash() {
    let extensions = ["jff", "mata", "att", "json", "csv", "dot", "fa"];
    let signs: Vec<char> = "{}[]()<>\"\\\n\t ,;*->&#=ε∅Σ‘09".chars().collect();
    for_seeds(2, |rng| {
        let folder = tempfile::tempdir().unwrap();
        let code = format!("let M = {}\n", random_automaton(rng, |s| "ab01, [\"".contains(s)));
        let saves = extensions.map(|extension| format!("save(M, \"m.{extension}\")\n"));
        script_in(folder.path(), &(code + &saves.concat())).success();
        for extension in extensions {
            let good = fs::read_to_string(folder.path().join(format!("m.{extension}"))).unwrap();
            for _ in 0..10 {
                let mut text: Vec<char> = good.chars().collect();
                for _ in 0..rng.usize(1..4) {
                    let at = rng.usize(0..=text.len());
                    text.splice(
                        at..text.len().min(at + rng.usize(0..3)),
                        rng.choice(&signs).copied(),
                    );
                }
                fs::write(folder.path().join(format!("x.{extension}")), String::from_iter(text))
                    .unwrap();
                let outcome = script_in(folder.path(), &format!("load(\"x.{extension}\")"));
                assert!(outcome.code == 0 || outcome.stderr.contains("cannot load"));
            }
        }
    });
}
