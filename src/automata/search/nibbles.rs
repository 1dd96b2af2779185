//! Testing 32 places at once for sets of bytes at fixed offsets.
//!
//! A byte shuffle is a table of 16 entries, so a byte is looked up by its two halves. An entry has
//! a bit for each of eight buckets of strings, and a place passes if some bucket survives every
//! probe. That lets through too much but never too little.

pub(super) const MOST_PROBES: usize = 8;

pub(super) struct Probe {
    offset: usize,
    by_low_half: [u8; 16],
    by_high_half: [u8; 16],
}

impl Probe {
    /// `buckets` has, for each byte, the buckets that allow it at `offset`.
    pub fn new(offset: usize, buckets: &[u8; 256]) -> Self {
        let mut probe = Self { offset, by_low_half: [0; 16], by_high_half: [0; 16] };
        for (byte, buckets) in buckets.iter().enumerate() {
            probe.by_low_half[byte % 16] |= buckets;
            probe.by_high_half[byte / 16] |= buckets;
        }
        probe
    }

    /// The buckets that may start where `text` does.
    pub fn test(&self, text: &[u8]) -> u8 {
        let byte = usize::from(text[self.offset]);
        self.by_low_half[byte % 16] & self.by_high_half[byte / 16]
    }
}

/// One exists only if the processor has the instructions for it.
pub(super) struct Scanner(Vec<Probe>);

impl Scanner {
    pub fn new(probes: Vec<Probe>) -> Option<Self> {
        vectors::are_available().then_some(Self(probes))
    }

    /// The first place from `from` on that `is_hit`, which must imply that it passes the probes.
    #[inline]
    pub fn find(&self, text: &[u8], from: usize, is_hit: impl Fn(usize) -> bool) -> Option<usize> {
        let rest = vectors::skip(self, text, from, &is_hit);
        (rest..text.len()).find(|&at| is_hit(at))
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod vectors {
    pub fn are_available() -> bool {
        false
    }

    pub fn skip(_: &super::Scanner, _: &[u8], from: usize, _: &impl Fn(usize) -> bool) -> usize {
        from
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod vectors {
    use std::arch::x86_64::*;
    use std::array;

    use super::{MOST_PROBES, Probe, Scanner};

    /// How far ahead memory is asked for. The processor's own guess stops at the end of each page.
    const PREFETCH: usize = 2048;

    pub fn are_available() -> bool {
        is_x86_feature_detected!("avx2")
    }

    /// Goes on to the first hit, or to where too little text is left for a vector.
    #[inline]
    pub fn skip(
        scanner: &Scanner,
        text: &[u8],
        at: usize,
        is_hit: &impl Fn(usize) -> bool,
    ) -> usize {
        let skip = match scanner.0.len() {
            0 => return at,
            1 => skip_with::<1>,
            2 => skip_with::<2>,
            3 => skip_with::<3>,
            4 => skip_with::<4>,
            5 => skip_with::<5>,
            6 => skip_with::<6>,
            7 => skip_with::<7>,
            _ => skip_with::<MOST_PROBES>,
        };
        // SAFETY: the function needs only AVX2, and a `Scanner` is made only where there is AVX2.
        unsafe { skip(&scanner.0, text, at, is_hit) }
    }

    #[target_feature(enable = "avx2")]
    fn skip_with<const N: usize>(
        probes: &[Probe],
        text: &[u8],
        mut at: usize,
        is_hit: &dyn Fn(usize) -> bool,
    ) -> usize {
        let table = |entries: [u8; 16]| {
            let entries = u128::from_le_bytes(entries);
            _mm256_broadcastsi128_si256(_mm_set_epi64x((entries >> 64) as i64, entries as i64))
        };
        let probes: [_; N] = array::from_fn(|index| {
            let probe = &probes[index];
            (probe.offset, table(probe.by_low_half), table(probe.by_high_half))
        });
        let reach = probes.iter().map(|probe| probe.0).max().unwrap_or(0) + 32;
        let half = _mm256_set1_epi8(15);
        while let Some(window) = text.get(at..at + reach) {
            _mm_prefetch::<_MM_HINT_T0>(window.as_ptr().wrapping_add(PREFETCH).cast());
            let mut buckets = _mm256_set1_epi8(-1);
            for (offset, by_low_half, by_high_half) in probes {
                // SAFETY: `window` has `reach` bytes, which is at least `offset + 32`.
                let bytes = unsafe { _mm256_loadu_si256(window.as_ptr().add(offset).cast()) };
                let low = _mm256_shuffle_epi8(by_low_half, _mm256_and_si256(bytes, half));
                let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), half);
                let both = _mm256_and_si256(low, _mm256_shuffle_epi8(by_high_half, high));
                buckets = _mm256_and_si256(buckets, both);
            }
            let mut places =
                !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
            while places != 0 {
                let place = at + places.trailing_zeros() as usize;
                if is_hit(place) {
                    return place;
                }
                places &= places.wrapping_sub(1);
            }
            at += 32;
        }
        at
    }
}
