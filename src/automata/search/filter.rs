//! Skipping to the places that hold a required factor. A sample of the text decides which factor to
//! look for and by which of its bytes, so the choice suits DNA as well as English.

use std::array;

use memchr::{memchr, memchr2, memchr3};

use super::factors::{ByteString, Factor, MOST_STRINGS};
use super::nibbles::{self, Probe};

const SAMPLE: usize = 8 << 10;

/// The rarest factor may have many strings, whose rare bytes are at different offsets. So the
/// rarest of each of these sizes is tried.
const STRING_COUNTS: [usize; 3] = [1, 8, MOST_STRINGS];

/// Rough processor cycles: for each byte that one probe passes, for each place where the scan
/// stops, and for each line that then goes to an automaton.
const PROBE_COST: f64 = 0.06;
const STOP_COST: f64 = 40.0;
pub(super) const LINE_COST: usize = 120;

pub(super) struct Filter {
    /// For each offset and byte, a bit for each string that allows the byte there.
    allowed: Vec<[u64; 256]>,
    scan: Scan,
}

enum Scan {
    /// The three or fewer bytes that are allowed at one offset.
    Bytes(usize, Vec<u8>),
    Nibbles(nibbles::Scanner),
}

impl Filter {
    /// The best filter for texts like `text`, if it takes fewer cycles a byte than `rival`.
    pub fn choose(factors: &[Factor], text: &[u8], rival: f64) -> Option<Self> {
        let middle = text.len().saturating_sub(SAMPLE) / 2;
        let sample = &text[middle..text.len().min(middle + SAMPLE)];
        let mut candidates: Vec<&Factor> =
            STRING_COUNTS.iter().filter_map(|&most| rarest(factors, most, sample)).collect();
        candidates.dedup();
        let filters = candidates.into_iter().filter_map(|strings| Self::costed(strings, sample));
        filters
            .filter(|(cost, _)| *cost < rival)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, filter)| filter)
    }

    /// The best filter for these strings, and its cycles for each byte.
    fn costed(strings: &Factor, sample: &[u8]) -> Option<(f64, Self)> {
        let allowed = allowed_bytes(strings);
        let rate = |count: usize| count as f64 / sample.len() as f64;
        let hits = (0..sample.len()).filter(|&at| holds_at(&allowed, sample, at)).count();

        let few_bytes = allowed.iter().enumerate().filter_map(|(offset, allowed)| {
            let bytes: Vec<u8> = (0..=255).filter(|&byte| allowed[byte as usize] != 0).collect();
            let stops = || sample.iter().filter(|&&byte| allowed[byte as usize] != 0).count();
            let cost = |count| PROBE_COST * (0.2 + 0.3 * count as f64) + STOP_COST * rate(stops());
            (1..=3).contains(&bytes.len()).then(|| (cost(bytes.len()), Scan::Bytes(offset, bytes)))
        });
        let scans = few_bytes.chain(best_probes(&allowed, strings.len(), sample));
        let (cost, scan) = scans.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((cost + rate(hits * LINE_COST), Self { allowed, scan }))
    }

    /// The first place from `at` on where one of the strings starts.
    #[inline]
    pub fn find(&self, text: &[u8], mut at: usize) -> Option<usize> {
        let is_hit = |at: usize| holds_at(&self.allowed, text, at);
        let (offset, bytes) = match &self.scan {
            Scan::Nibbles(scanner) => return scanner.find(text, at, is_hit),
            Scan::Bytes(offset, bytes) => (offset, bytes),
        };
        loop {
            let rest = text.get(at + offset..)?;
            at += match bytes[..] {
                [a, b, c] => memchr3(a, b, c, rest),
                [a, b] => memchr2(a, b, rest),
                _ => memchr(bytes[0], rest),
            }?;
            if is_hit(at) {
                return Some(at);
            }
            at += 1;
        }
    }
}

/// The factor of at most `most` strings that is least likely at a place, if bytes fell independently.
fn rarest<'f>(factors: &'f [Factor], most: usize, sample: &[u8]) -> Option<&'f Factor> {
    let mut shares = [0.1 / sample.len() as f64; 256];
    sample.iter().for_each(|&byte| shares[usize::from(byte)] += 1.0 / sample.len() as f64);
    let chance = |string: &ByteString| -> f64 {
        string.iter().map(|set| set.bytes().map(|b| shares[usize::from(b)]).sum::<f64>()).product()
    };
    let chances = factors
        .iter()
        .filter(|factor| factor.len() <= most)
        .map(|factor| (factor.iter().map(chance).sum::<f64>(), factor));
    chances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, factor)| factor)
}

fn allowed_bytes(strings: &Factor) -> Vec<[u64; 256]> {
    let mut allowed = vec![[0; 256]; strings.iter().map(Vec::len).max().unwrap_or(1)];
    for (bit, string) in strings.iter().enumerate() {
        for (offset, allowed) in allowed.iter_mut().enumerate() {
            match string.get(offset) {
                Some(set) => set.bytes().for_each(|byte| allowed[usize::from(byte)] |= 1 << bit),
                None => allowed.iter_mut().for_each(|strings| *strings |= 1 << bit),
            }
        }
    }
    allowed
}

/// Near the end of the text it may say yes of a string that is cut off.
#[inline]
fn holds_at(allowed: &[[u64; 256]], text: &[u8], at: usize) -> bool {
    let fitting = allowed.iter().zip(&text[at..]).map(|(by_byte, &b)| by_byte[usize::from(b)]);
    fitting.fold(u64::MAX, |all, next| all & next) != 0
}

/// Adds the probe that rules out most of the sample, for as long as that pays.
fn best_probes(allowed: &[[u64; 256]], strings: usize, sample: &[u8]) -> Option<(f64, Scan)> {
    // The strings are sorted, so those that share one of the eight buckets tend to be alike.
    let per_bucket = strings.div_ceil(8).max(1);
    let buckets = |strings: u64| {
        let is_used =
            |bucket: &usize| strings >> (bucket * per_bucket) & ((1 << per_bucket) - 1) != 0;
        (0..8).filter(is_used).map(|bucket| 1 << bucket).sum()
    };
    let probe =
        |offset: usize| Probe::new(offset, &array::from_fn(|b| buckets(allowed[offset][b])));
    let mut unused: Vec<Probe> = (0..allowed.len()).map(probe).collect();
    let mut stops: Vec<(&[u8], u8)> = sample.windows(allowed.len()).map(|w| (w, 0xff)).collect();
    let (mut probes, mut cost) = (Vec::new(), f64::INFINITY);
    while probes.len() < nibbles::MOST_PROBES {
        let left =
            |probe: &Probe| stops.iter().filter(|(w, live)| live & probe.test(w) != 0).count();
        let Some((count, best)) = unused.iter().map(left).zip(0..).min() else { break };
        let next_cost =
            PROBE_COST * (probes.len() + 1) as f64 + STOP_COST * count as f64 / sample.len() as f64;
        if next_cost >= cost {
            break;
        }
        let probe = unused.swap_remove(best);
        stops.retain_mut(|(window, live)| {
            *live &= probe.test(window);
            *live != 0
        });
        probes.push(probe);
        cost = next_cost;
    }
    Some((cost, Scan::Nibbles(nibbles::Scanner::new(probes)?)))
}
