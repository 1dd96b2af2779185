//! `--fasta`, against a search of each whole sequence and its reverse complement.

use super::*;
use crate::model::for_seeds;

fn reverse_complement(bases: &str) -> String {
    bases.chars().rev().map(|base| b"TGCAN"["ACGTN".find(base).unwrap()] as char).collect()
}

#[test]
fn matches_are_those_of_the_joined_sequences() {
    // A motif, and it and its reverse complement for a matcher that takes the longest here.
    let motifs = [
        ("TAWRN", "TA[AT][AG].", ".[CT][AT]TA"),
        ("gu[ac]{2,9}G", "GT[AC]{2,9}G", "C[GT]{2,9}AC"),
        ("AC+GY*", "AC+G[CT]*", "[AG]*CG+T"),
        ("^N{3}|AAAA", "^...|AAAA", "TTTT|...$"),
    ];
    for_seeds(8, |rng| {
        let (motif, plus, minus) = motifs[rng.get_seed() as usize % motifs.len()];
        let longest = if rng.get_seed() < 4 { 1_400_000 } else { 3_000 };
        let (mut file, mut expected) = (String::new(), String::new());
        for (name, length) in [("one", 200), ("empty", 0), ("chr2", longest)] {
            let bases = random_text(rng, "AAAACCCCGGGGTTTTN", length) + &"G".repeat(length.min(9));
            let end = rng.choice(["\n", "\r\n", "\n\n"]).unwrap();
            file += &format!(">{name} a > remark{end}");
            for line in bases.as_bytes().chunks(rng.usize(1..90)) {
                let line = String::from_utf8_lossy(line);
                file += &(if rng.bool() { line.to_lowercase() } else { line.into() } + end);
            }
            let mut rows = Vec::new();
            for (regex, strand) in [(plus, '+'), (minus, '-')] {
                let regex = regex::Regex::new(regex).unwrap();
                rows.extend(regex.find_iter(&bases).map(|m| (m.start(), m.end(), strand)));
            }
            rows.sort_unstable();
            for (start, end, strand) in rows {
                let found = &bases[start..end];
                let read = if strand == '+' { found.into() } else { reverse_complement(found) };
                expected += &format!("{name}\t{start}\t{end}\t{read}\t0\t{strand}\n");
            }
        }
        assert!(search(&["--fasta", "--both-strands", motif], &file).success() == expected);
        let forward = expected.lines().filter(|row| row.ends_with('+')).count();
        assert_eq!(search(&["--fasta", "-c", motif], &file).stdout, format!("{forward}\n"));
    });
}

#[test]
fn a_code_in_the_sequence_matches_only_wider_codes() {
    let found = |motif| search(&["--fasta", "-c", motif], ">s\nARNU").stdout;
    assert_eq!(["A", "R", "D", "N", "T", "[AG]"].map(found).concat(), "1\n2\n3\n4\n1\n1\n");
}

#[test]
fn a_language_is_over_the_four_bases() {
    let arguments = ["--fasta", "--both-strands", "--language", "/AAΣC/"];
    assert_eq!(
        search(&arguments, ">s\naag\ncgatt").success(),
        "s\t0\t4\tAAGC\t0\t+\ns\t4\t8\tAATC\t0\t-\n"
    );
}

#[test]
fn what_is_not_dna_is_refused() {
    search(&["--fasta", "AXT"], "").fails(2, "`X` is neither a base nor an IUPAC code");
    search(&["--fasta", "A"], "\nACGT\n").fails(2, "line 2 should start with `>`");
    search(&["--fasta", "A"], ">s\nAC\nG7\n").fails(2, "line 3 has `7`");
    search(&["--fasta", "A"], ">\nAC\n").fails(2, "line 1 has no name");
    search(&["--fasta", "-v", "A"], "").fails(2, "cannot be used with");
}
