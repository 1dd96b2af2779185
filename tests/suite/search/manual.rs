//! The examples in the manual.

use super::*;

/// In a `console` block, `$ cat FILE` makes the file from the lines after it, and `$ fa search`
/// must print them.
#[test]
fn the_examples_run() {
    let page =
        std::fs::read_to_string(root().join("docs/search.md")).unwrap().replace("\r\n", "\n");
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("console\n$ "));
    let folder = Folder(tempfile::tempdir().unwrap());
    let mut count = 0;
    for step in blocks.flat_map(|block| block.trim_end().split("\n$ ")) {
        let (line, text) = step.split_once('\n').unwrap_or((step, ""));
        if let Some(name) = line.strip_prefix("cat ") {
            std::fs::write(folder.0.path().join(name), format!("{text}\n")).unwrap();
            continue;
        }
        let pieces = line.strip_prefix("fa search ").unwrap().split('\'').enumerate();
        let words = |(index, piece): (usize, _)| match index % 2 {
            0 => str::split_whitespace(piece).collect(),
            _ => vec![piece],
        };
        let outcome = folder.search(&pieces.flat_map(words).collect::<Vec<_>>());
        assert_eq!((outcome.stderr + &outcome.stdout).trim_end(), text, "{line}");
        count += 1;
    }
    assert!(count >= 5);
}
