//! How time and memory grow when a job gets ten times the input.

use fastrand::Rng;

use crate::Result;
use crate::inputs::written;
use crate::measure::{Measurement, Run, agree, measure, milliseconds};
use crate::search::{self, Texts};

/// Every job here needs n or n log n, and the larger input also misses the caches more. Anything
/// quadratic would grow a hundredfold.
const MAX_TIME_GROWTH: f64 = 25.0;
const MAX_MEMORY_GROWTH: f64 = 13.0;

/// Writes the input of some size, and gives the run and its right answer.
type Family = fn(usize) -> Result<(Run, String)>;

const FAMILIES: [(&str, Family, usize); 5] = [
    ("Minimise, 20,000 subsets", repeated_digit, 10_000),
    ("Minimise, a chain of 100,000 states", chain, 100_000),
    ("Inclusion, 20,000 states a side", small_parts, 20_000),
    ("A regex of 10,000 words", |count| words(count, ""), 10_000),
    ("The same under a star", |count| words(count, "*"), 10_000),
];

pub fn run() -> Result<()> {
    println!(
        "| Job | Growth of the answer | Time | At ten times the input | Growth | Memory | At ten times the input | Growth |"
    );
    println!("|---{}|", "|--:".repeat(7));
    let mut steep = Vec::new();
    let mut row = |name: &str, [small, large]: [Measurement; 2]| {
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        let size = |result: &Measurement| result.answer.parse::<f64>().ok();
        let answer = size(&large).zip(size(&small)).map(|(large, small)| large / small);
        println!(
            "| {name} | {} | {} | {} | {time:.1}× | {:.0} MB | {:.0} MB | {memory:.1}× |",
            answer.map_or(String::new(), |growth| format!("{growth:.1}×")),
            milliseconds(small.seconds),
            milliseconds(large.seconds),
            small.megabytes,
            large.megabytes,
        );
        // An automaton that grows faster than its input must be allowed to cost that much more.
        let excess = answer.map_or(1.0, |growth| (growth / 10.0).max(1.0));
        if time > excess * MAX_TIME_GROWTH || memory > excess * MAX_MEMORY_GROWTH {
            steep.push(name.to_string());
        }
    };
    for (name, family, size) in FAMILIES {
        let (small, large) = (family(size)?, family(10 * size)?);
        let results = measure([&small.0, &large.0])?;
        agree(name, &[&small.1, &results[0].answer])?;
        agree(name, &[&large.1, &results[1].answer])?;
        row(name, results);
    }
    if let Some(short) = search::workloads(Texts::Tenth)? {
        for (short, long) in short.iter().zip(search::workloads(Texts::TenTenths)?.iter().flatten())
        {
            let results = measure([&short.fa(), &long.fa()])?;
            agree(
                short.name,
                &[&(10 * results[0].answer.parse::<u64>()?).to_string(), &results[1].answer],
            )?;
            row(&format!("Search, {}, a tenth of the text", short.name), results);
        }
    }
    if steep.is_empty() { Ok(()) } else { Err(format!("these grow too fast: {steep:?}").into()) }
}

fn mata_file(
    name: &str,
    accepting: &[usize],
    moves: impl IntoIterator<Item = (usize, usize, usize)>,
) -> Result<String> {
    let accepting: String = accepting.iter().map(|state| format!(" q{state}")).collect();
    let mut text = format!("@NFA-explicit\n%Initial q0\n%Final{accepting}\n");
    text.extend(moves.into_iter().map(|(from, on, to)| format!("q{from} {on} q{to}\n")));
    written(&format!("{name}.mata"), text)
}

fn minimal_size(file: &str) -> Run {
    Run::fa(["-e", &format!("size(trim(minimize(load({file:?}))))")])
}

/// Words whose last digit is also the one k places before it, where `size` is 10 to the k. The DFA
/// holds the last k digits, or fewer at the start, and whether it accepts.
fn repeated_digit(size: usize) -> Result<(Run, String)> {
    let distance = size.ilog10() as usize;
    let mut moves = Vec::new();
    for digit in 0..10 {
        let (first, last) = (2 + digit * distance, 1 + (digit + 1) * distance);
        moves.extend([(0, digit, 0), (0, digit, first), (last, digit, 1)]);
        moves.extend((first..last).flat_map(|from| (0..10).map(move |any| (from, any, from + 1))));
    }
    let file = mata_file(&format!("digits-{size}"), &[1], moves)?;
    Ok((minimal_size(&file), (2 * size + size / 9).to_string()))
}

/// The worst case for refining in rounds: states differ only in how far they are from the end.
fn chain(size: usize) -> Result<(Run, String)> {
    let moves = (1..size).flat_map(|to| [(to - 1, 0, to), (to, 1, to)]);
    let file = mata_file(&format!("chain-{size}"), &[size - 1], moves)?;
    Ok((minimal_size(&file), size.to_string()))
}

/// A row of small random NFAs, against the same with more moves.
fn small_parts(size: usize) -> Result<(Run, String)> {
    const PART: usize = 20;
    let mut rng = Rng::with_seed(3);
    let mut moves: Vec<_> = (PART..size).step_by(PART).map(|next| (next - PART, 2, next)).collect();
    let mut within = |from: usize| (from, rng.usize(0..2), from / PART * PART + rng.usize(0..PART));
    moves.extend((0..3 * size).map(|at| within(at / 3)));
    let accepting: Vec<usize> = (0..size).step_by(3).collect();
    let left = mata_file(&format!("parts-{size}"), &accepting, moves.iter().copied())?;
    moves.extend((0..size).step_by(4).map(within));
    let right = mata_file(&format!("more-parts-{size}"), &accepting, moves)?;
    Ok((Run::fa(["-e", &format!("load({left:?}) <= load({right:?})")]), "true".into()))
}

/// Minimises a union of random words. The same words as a set give the answer.
fn words(count: usize, star: &str) -> Result<(Run, String)> {
    let mut rng = Rng::with_seed(4);
    let mut word = || String::from_iter((0..rng.usize(5..12)).map(|_| rng.lowercase()));
    let words: Vec<String> = (0..count).map(|_| word()).collect();
    let (regex, set) = (words.join("+"), format!("{{\"{}\"}}", words.join("\", \"")));
    let size_of = |name: &str, language: String| -> Result<Run> {
        let file = written(
            &format!("{name}-{count}-{}.fa", star.len()),
            format!("size(minimize({language}))"),
        )?;
        Ok(Run::fa([&*file]))
    };
    let (answer, _) =
        size_of("set", if star.is_empty() { set } else { format!("star({set})") })?.once()?;
    Ok((size_of("regex", format!("/({regex}){star}/"))?, answer))
}
