//! Conditions on the place between two symbols: `^`, `$` and the edges of words.

use super::sets::is_word_character;

/// What lies on one side of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Edge,
    Word,
    Other,
}

impl Side {
    pub const ALL: [Self; 3] = [Self::Edge, Self::Word, Self::Other];

    #[inline]
    pub fn of(symbol: Option<char>) -> Self {
        if symbol.is_some_and(is_word_character) { Self::Word } else { Self::Other }
    }
}

/// A condition, as the set of pairs (side before, side after) where it holds: a bit for each,
/// and an octal digit for each side before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look(u16);

impl Look {
    pub const ALWAYS: Self = Self(0o777);
    pub const LINE_START: Self = Self(0o007);
    pub const LINE_END: Self = Self(0o111);
    pub const WORD_START: Self = Self(0o202);
    pub const WORD_END: Self = Self(0o050);
    pub const WORD_EDGE: Self = Self(Self::WORD_START.0 | Self::WORD_END.0);
    pub const NO_WORD_EDGE: Self = Self(Self::ALWAYS.0 ^ Self::WORD_EDGE.0);
    pub const NO_WORD_BEFORE: Self = Self(0o707);
    pub const NO_WORD_AFTER: Self = Self(0o555);

    /// The condition that holds just between these sides.
    pub(super) fn between(before: Side, after: Side) -> Self {
        Self(1 << (3 * before as u16 + after as u16))
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The condition for a text that is read backwards.
    pub(super) fn mirrored(self) -> Self {
        let pairs = Side::ALL.into_iter().flat_map(|left| Side::ALL.map(|right| (left, right)));
        let holding = pairs.filter(|&(left, right)| self.meets(Self::between(left, right)));
        Self(holding.map(|(left, right)| Self::between(right, left).0).sum())
    }

    pub(super) fn tells_words_apart(self) -> bool {
        ![Self::ALWAYS, Self::LINE_START, Self::LINE_END].contains(&self)
    }
}
