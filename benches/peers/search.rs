//! Counting the lines that match, against ripgrep.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::Result;
use crate::inputs::written;
use crate::measure::{Comparison, Run, is_installed};

/// From Debian's `dict-gcide` and `wamerican`.
const DICTIONARY: &str = "/usr/share/dictd/gcide.dict.dz";
const WORD_LIST: &str = "/usr/share/dict/american-english";

const DNA_LINES: usize = 2_000_000;

pub struct Workload {
    pub name: &'static str,
    /// The arguments that both programs take, with the text last.
    arguments: Vec<String>,
}

impl Workload {
    fn arguments(&self) -> impl Iterator<Item = &str> {
        ["-c"].into_iter().chain(self.arguments.iter().map(String::as_str))
    }

    pub fn fa(&self) -> Run {
        Run::fa(["search"].into_iter().chain(self.arguments()))
    }
}

pub fn run() -> Result<()> {
    if !is_installed("rg") {
        return Ok(());
    }
    let Some(workloads) = workloads(Texts::Whole)? else { return Ok(()) };
    let mut table = Comparison::new("Lines", "ripgrep");
    for workload in workloads {
        let ripgrep = Run::new("rg", ["--no-config"].into_iter().chain(workload.arguments()));
        table.add(workload.name, &workload.fa(), &ripgrep, None)?;
    }
    table.finish();
    Ok(())
}

#[derive(Clone, Copy, Debug)]
pub enum Texts {
    Whole,
    /// The first tenth of the lines,
    Tenth,
    /// and that ten times over.
    TenTenths,
}

/// Writes the texts and the keywords. Says so if their sources are absent.
pub fn workloads(texts: Texts) -> Result<Option<[Workload; 4]>> {
    if let Some(absent) = [DICTIONARY, WORD_LIST].iter().find(|path| !Path::new(path).exists()) {
        println!("skipped: {absent} is absent");
        return Ok(None);
    }
    let write = |name: &str, whole: String| {
        let tenth =
            || String::from_iter(whole.split_inclusive('\n').take(whole.lines().count() / 10));
        match texts {
            Texts::Whole => written(name, &whole),
            Texts::Tenth => written(&format!("short-{name}"), tenth()),
            Texts::TenTenths => written(name, tenth().repeat(10)),
        }
    };
    let (english, dna) = (write("english.txt", english()?.repeat(5))?, write("dna.txt", dna())?);
    let keywords = written("keywords.txt", keywords()?)?;
    let workload = |name, arguments: &[&str]| Workload {
        name,
        arguments: arguments.iter().copied().map(String::from).collect(),
    };
    Ok(Some([
        workload("two keywords", &["web|ebay", &english]),
        workload("many keywords", &["-F", "-f", &keywords, &english]),
        workload("DNA motif", &["TATA[AT]A[AT][ACGT]{20,30}ATG", &dna]),
        workload("blow-up", &["[a-q][^u-z]{13}x", &english]),
    ]))
}

fn english() -> Result<String> {
    let unpacked = Command::new("gzip").args(["-cd", DICTIONARY]).output()?;
    if !unpacked.status.success() {
        return Err(String::from_utf8_lossy(&unpacked.stderr).into());
    }
    Ok(encoding_rs::mem::decode_latin1(&unpacked.stdout).into_owned())
}

fn keywords() -> Result<String> {
    let list = fs::read_to_string(WORD_LIST)?;
    let is_long = |word: &&str| word.len() >= 8 && word.bytes().all(|b| b.is_ascii_alphabetic());
    Ok(Rng::with_seed(1).choose_multiple(list.lines().filter(is_long), 10_000).join("\n") + "\n")
}

fn dna() -> String {
    let mut rng = Rng::with_seed(2);
    let mut text = String::with_capacity(71 * DNA_LINES);
    for _ in 0..DNA_LINES {
        let bits = [rng.u128(..), rng.u128(..)];
        let base = |at: usize| ['A', 'C', 'G', 'T'][(bits[at / 64] >> (at % 64 * 2)) as usize % 4];
        text.extend((0..70).map(base).chain(['\n']));
    }
    text
}
