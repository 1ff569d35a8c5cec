//! The signs that a quantity may have.

use std::cmp::Ordering;

use super::relation::Relation;

/// A set of signs. It may hold more than really occur, and never fewer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    pub const ANY: Self = Self::new(true, true, true);
    pub const POSITIVE: Self = Self::new(false, false, true);
    pub const NOT_NEGATIVE: Self = Self::new(false, true, true);
    /// What is known of the quantity contradicts itself.
    pub const NONE: Self = Self::new(false, false, false);

    const fn new(negative: bool, zero: bool, positive: bool) -> Self {
        Self {
            negative,
            zero,
            positive,
        }
    }

    fn such_that(occurs: impl Fn(Ordering) -> bool) -> Self {
        Self::new(
            occurs(Ordering::Less),
            occurs(Ordering::Equal),
            occurs(Ordering::Greater),
        )
    }

    pub fn only(sign: Ordering) -> Self {
        Self::such_that(|other| other == sign)
    }

    /// Those of a number that stands in this relation to zero.
    pub fn of(relation: Relation) -> Self {
        Self::such_that(|sign| relation.accepts(sign))
    }

    pub fn has(self, sign: Ordering) -> bool {
        Self::only(sign).is_within(self)
    }

    /// For a quantity of which two things are known.
    pub fn intersection(self, other: Self) -> Self {
        Self::new(
            self.negative && other.negative,
            self.zero && other.zero,
            self.positive && other.positive,
        )
    }

    /// For a quantity that is in one of two cases.
    pub fn union(self, other: Self) -> Self {
        Self::new(
            self.negative || other.negative,
            self.zero || other.zero,
            self.positive || other.positive,
        )
    }

    pub fn is_within(self, other: Self) -> bool {
        self.intersection(other) == self
    }

    pub fn negated(self) -> Self {
        Self::new(self.positive, self.zero, self.negative)
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(
            (self.negative && other.positive) || (self.positive && other.negative),
            self.zero || other.zero,
            (self.negative && other.negative) || (self.positive && other.positive),
        )
    }

    pub fn plus(self, other: Self) -> Self {
        let may_cancel = (self.negative && other.positive) || (self.positive && other.negative);
        Self {
            zero: (self.zero && other.zero) || may_cancel,
            ..self.union(other)
        }
    }

    pub fn pow(self, exponent: usize) -> Self {
        match exponent {
            0 => Self::POSITIVE,
            _ if exponent % 2 == 1 => self,
            _ => Self::new(false, self.zero, self.negative || self.positive),
        }
    }

    /// Whether the quantity stands in this relation to zero, if every possible sign agrees.
    pub fn decides(self, relation: Relation) -> Option<bool> {
        let [holds, fails] = [relation, relation.negated()].map(|it| self.is_within(Self::of(it)));
        (holds != fails).then_some(holds)
    }

    pub fn excludes_zero(self) -> bool {
        !self.zero
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn sums_and_products_have_exactly_the_signs_that_numbers_give() {
        let of = |numbers: &mut dyn Iterator<Item = i64>| {
            numbers.fold(Signs::NONE, |all, number| {
                all.union(Signs::only(number.cmp(&0)))
            })
        };
        let sets = [&[-2, -1][..], &[0], &[1, 2]]
            .into_iter()
            .powerset()
            .skip(1);
        let sets = sets.map(|parts| parts.concat()).collect_vec();
        for (a, b) in sets.iter().cartesian_product(&sets) {
            let [left, right] = [a, b].map(|set| of(&mut set.iter().copied()));
            let pairs = || a.iter().cartesian_product(b);
            assert_eq!(left.plus(right), of(&mut pairs().map(|(a, b)| a + b)));
            assert_eq!(left.times(right), of(&mut pairs().map(|(a, b)| a * b)));
        }
    }
}
