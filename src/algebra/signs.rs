//! The signs that a quantity may have.

use std::cmp::Ordering;

use itertools::Itertools;

use super::relation::Relation;

/// A set of signs. It may hold more than really occur, and never fewer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signs([bool; 3]);

const EACH: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

impl Signs {
    pub const ANY: Self = Self([true; 3]);
    pub const POSITIVE: Self = Self([false, false, true]);

    pub fn only(sign: Ordering) -> Self {
        Self(EACH.map(|other| other == sign))
    }

    /// Those of a number that stands in this relation to zero.
    pub fn of(relation: Relation) -> Self {
        Self(EACH.map(|sign| relation.accepts(sign)))
    }

    fn iter(self) -> impl Iterator<Item = Ordering> + Clone {
        EACH.into_iter()
            .zip(self.0)
            .filter_map(|(sign, occurs)| occurs.then_some(sign))
    }

    pub fn has(self, sign: Ordering) -> bool {
        self.iter().any(|own| own == sign)
    }

    /// Those in both, for a quantity of which two things are known.
    pub fn and(self, other: Self) -> Self {
        Self([0, 1, 2].map(|sign| self.0[sign] && other.0[sign]))
    }

    fn combined(self, other: Self, result: impl Fn(Ordering, Ordering) -> Self) -> Self {
        let pairs = self.iter().flat_map(|a| other.iter().map(move |b| (a, b)));
        pairs.fold(Self([false; 3]), |all, (a, b)| {
            Self([0, 1, 2].map(|sign| all.0[sign] || result(a, b).0[sign]))
        })
    }

    pub fn times(self, other: Self) -> Self {
        self.combined(other, |a, b| Self::only((a as i8 * b as i8).cmp(&0)))
    }

    pub fn plus(self, other: Self) -> Self {
        self.combined(other, |a, b| {
            if a as i8 * b as i8 == -1 {
                Self::ANY
            } else {
                Self::only(a.then(b))
            }
        })
    }

    pub fn pow(self, exponent: usize) -> Self {
        match exponent {
            0 => Self::POSITIVE,
            _ if exponent % 2 == 1 => self,
            _ => Self([false, self.0[1], self.0[0] || self.0[2]]),
        }
    }

    /// Whether the quantity stands in this relation to zero, if every possible sign agrees.
    pub fn decides(self, relation: Relation) -> Option<bool> {
        self.iter()
            .map(|sign| relation.accepts(sign))
            .all_equal_value()
            .ok()
    }

    pub fn excludes_zero(self) -> bool {
        !self.0[1]
    }
}
