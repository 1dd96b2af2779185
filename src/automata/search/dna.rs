//! The IUPAC codes for bases, and the two strands.

use super::sets::{CharSet, holds, set_of_chars};

/// Each code at the index whose bits are its bases: A, C, G, T from the lowest up. Bases that
/// pair are then mirror images.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

/// The bases that a letter stands for, or none if it is no code.
fn bases(letter: u8) -> Option<u8> {
    let letter = if letter.eq_ignore_ascii_case(&b'U') { b'T' } else { letter };
    (1..16).find(|&bases| CODES[usize::from(bases)].eq_ignore_ascii_case(&letter))
}

pub(crate) fn is_code(c: char) -> bool {
    u8::try_from(c).ok().and_then(bases).is_some()
}

/// The capital letter opposite `letter`. What is no code is its own opposite.
pub(crate) fn opposite(letter: u8) -> u8 {
    bases(letter).map_or(letter, |bases| CODES[usize::from(bases.reverse_bits() >> 4)])
}

fn codes() -> impl Iterator<Item = (char, u8)> {
    (b'A'..=b'z').filter_map(|letter| Some((letter.into(), bases(letter)?)))
}

/// Adds each code whose bases all fit one code in `set`, so that `R` brings `A` and `G`. An
/// unknown base in a sequence is thus never taken for a known one.
pub(super) fn add_narrower_codes(set: &mut CharSet) {
    let wide: Vec<u8> = codes().filter(|&(c, _)| holds(set, c)).map(|(_, bases)| bases).collect();
    let narrower = codes().filter(|(_, bases)| wide.iter().any(|wide| bases & !wide == 0));
    set.union(&set_of_chars(narrower.map(|(c, _)| c)));
}

/// The letters whose opposites are in `set`.
pub(super) fn opposites(set: &CharSet) -> CharSet {
    set_of_chars((0..128).filter(|&letter| holds(set, opposite(letter).into())).map(char::from))
}
