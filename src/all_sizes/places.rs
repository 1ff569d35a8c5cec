//! Sums over a range whose length is a symbol.
//!
//! A *place* runs over all of 1, 2, 3, …, and a range is a factor that is 0 past its end. So ranges
//! of different lengths share their places, as the entries of a sequence do.

use itertools::{Either, Itertools};

use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Piecewise, Primitive};
use crate::algebra::Relation;
use crate::language::typed::{Node, Op};

/// What an indicator says of a place's number and another whole number.
#[derive(Clone, Copy, PartialEq)]
enum PlaceTest {
    /// The factor that a range is.
    UpTo,
    At,
    Below,
    Above,
}

impl Prover<'_> {
    pub(super) fn place_number(&self, place: Index) -> Symbolic {
        self.bare(self.primitive(Primitive::Position, &[place]))
    }

    pub(super) fn reads_a_place(&self, value: &Symbolic) -> bool {
        let indices = self.indices_of(value);
        indices.iter().any(|index| index.is_place())
    }

    pub(super) fn is_at_most(&self, low: &Symbolic, high: &Symbolic) -> Reached<bool> {
        Ok(!self.signs_of(&self.subtract(high.clone(), low)?)?.negative)
    }

    /// Whether it is a whole number from 1 on, that is not random and varies with no place.
    fn is_a_fixed_place(&self, number: &Symbolic) -> Reached<bool> {
        Ok(self.is_an_end(number) && self.is_at_most(&Symbolic::one(), number)?)
    }

    fn is_an_end(&self, number: &Symbolic) -> bool {
        self.is_whole_number(number) && !self.is_random(number) && !self.reads_a_place(number)
    }

    /// The ends of a range that lies among the places.
    pub(super) fn ends(&self, range: &Node, naming: &Naming) -> Reached<(Symbolic, Symbolic)> {
        if range.op != Op::Range {
            return Err(Why::NoRule.into());
        }
        let (first, last) = (
            self.number(&range.args[0], naming)?,
            self.number(&range.args[1], naming)?,
        );
        (self.is_a_fixed_place(&first)? && self.is_an_end(&last))
            .then_some((first, last))
            .ok_or(Why::NoRule.into())
    }

    /// Whether a value is not negative. One that reads a place stays one letter, since the parts of
    /// a comparison could each be 1 at endlessly many places.
    pub(super) fn reaches(&self, value: &Symbolic) -> Reached<Symbolic> {
        match self.reads_a_place(value) {
            true => Ok(self.bare(self.symbol_for(Meaning::Of(Piecewise::Reaches, value.clone())))),
            false => self.compared(value, Relation::AtLeast),
        }
    }

    fn up_to(&self, place: Index, last: &Symbolic) -> Reached<Symbolic> {
        match last.is_zero() {
            true => Ok(Symbolic::default()),
            false => self.reaches(&self.subtract(last.clone(), &self.place_number(place))?),
        }
    }

    /// The sum of a term over a range. The term is reached only at the places in it.
    pub(super) fn over_range(
        &self,
        (first, last): &(Symbolic, Symbolic),
        named: &[Index],
        naming: &Naming,
        term: &dyn Fn(Index, &Naming) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let (before, taken) = (
            self.subtract(first.clone(), &Symbolic::one())?,
            naming.indices(),
        );
        self.over(Sort::Place, Index::TABLE, named, &taken, &|place| {
            let is_past_start = self.opposite(&self.up_to(place, &before)?)?;
            let is_in = self.multiply(&self.up_to(place, last)?, &is_past_start)?;
            self.multiply(&is_in, &term(place, &self.guarded(naming, &is_in)?)?)
        })
    }

    /// The term at the place that has a number, as a sum of which only that term is not 0. No place
    /// is then set apart by a name, which every other sum would have to know of.
    pub(super) fn at_numbered_place(
        &self,
        number: &Symbolic,
        taken: &[Index],
        term: &dyn Fn(Index) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let place = self.another(Sort::Place, Index::TABLE, taken);
        let gap = self.subtract(self.place_number(place), number)?;
        let is_there = self.compared(&gap, Relation::Equal)?;
        self.sum(place, &self.multiply(&is_there, &term(place)?)?)
    }

    /// The place whose number this is, or else the number. Where the guard is 1, it is from 1 up to each limit.
    pub(super) fn numbered_place(
        &self,
        number: Symbolic,
        limits: &[Symbolic],
        guard: Option<&Symbolic>,
    ) -> Reached<Either<Index, Symbolic>> {
        let indices = self.indices_of(&number);
        let place = (indices.into_iter())
            .find(|&index| index.is_place() && self.place_number(index) == number);
        if place.is_none() && !self.is_an_end(&number) {
            return Err(Why::NoRule.into());
        }
        let mut is_defined = self.is_at_most(&Symbolic::one(), &number)?;
        for limit in limits {
            is_defined &= match (place, guard) {
                (Some(place), Some(guard)) => self.is_zero_past(guard, place, limit)?,
                _ => self.is_at_most(&number, limit)?,
            };
        }
        is_defined
            .then(|| place.map_or(Either::Right(number), Either::Left))
            .ok_or(Why::NoEntry.into())
    }

    /// Whether each term of a value has the factor of a range that ends by the limit.
    fn is_zero_past(&self, value: &Symbolic, place: Index, limit: &Symbolic) -> Reached<bool> {
        for letters in value.terms().keys() {
            let mut ends_in_time = false;
            for &letter in letters {
                if let Some((PlaceTest::UpTo, last)) = self.side(letter, place)? {
                    ends_in_time |= self.is_at_most(&last, limit)?;
                }
            }
            if !ends_in_time {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What a letter says of a place, if it compares it with a whole number that does not vary with it.
    fn side(&self, letter: u32, place: Index) -> Reached<Option<(PlaceTest, Symbolic)>> {
        let (known, number) = (self.symbol(letter), self.place_number(place));
        let Meaning::Of(function, value) = &known.meaning else {
            return Ok(None);
        };
        let (plus, minus) = (
            self.add(value.clone(), number.clone())?,
            self.subtract(number, value)?,
        );
        let readings = match function {
            Piecewise::Reaches => vec![(PlaceTest::UpTo, plus)],
            Piecewise::IsZero => vec![(PlaceTest::At, plus), (PlaceTest::At, minus)],
            Piecewise::IsPositive => vec![(PlaceTest::Below, plus), (PlaceTest::Above, minus)],
            Piecewise::Inverse | Piecewise::Fraction => Vec::new(),
        };
        Ok(readings.into_iter().find(|(_, other)| {
            self.is_whole_number(other) && !self.indices_of(other).contains(&place)
        }))
    }

    pub(super) fn pins_a_place(&self, letter: u32) -> bool {
        matches!(&self.symbol(letter).meaning, Meaning::Of(Piecewise::IsZero, value) if self.reads_a_place(value))
    }

    /// Whether a product is 0 because it says that two places, which are known to differ, have the same number.
    pub(super) fn gives_two_places_one_number(&self, letters: &[u32]) -> Reached<bool> {
        let mut pinned = Vec::new();
        for &letter in letters.iter().filter(|&&letter| self.pins_a_place(letter)) {
            for &place in self
                .symbol(letter)
                .free
                .iter()
                .filter(|index| index.is_place())
            {
                if let Some((PlaceTest::At, number)) = self.side(letter, place)? {
                    pinned.push((place, number));
                }
            }
        }
        let mut pairs = pinned.iter().array_combinations();
        Ok(pairs.any(|[a, b]| a.0.differs_from(b.0) && a.1 == b.1))
    }

    /// Whether a term is 0 at all but finitely many places, whatever the other places are. Only then has it a sum.
    pub(super) fn has_an_end(&self, place: Index, term: &Symbolic) -> Reached<bool> {
        let sides = term.letters().map(|letter| self.side(letter, place));
        sides.process_results(|sides| {
            sides.flatten().any(|(side, other)| {
                matches!(side, PlaceTest::UpTo | PlaceTest::At) && !self.reads_a_place(&other)
            })
        })
    }

    /// The sum of a term over all places, if it reads only the place's number.
    pub(super) fn sum_over_places(
        &self,
        place: Index,
        term: &Symbolic,
    ) -> Reached<Option<Symbolic>> {
        let (letters, weight) = term.only_term();
        let position = self.primitive(Primitive::Position, &[place]);
        let sides = letters.iter().map(|&letter| self.side(letter, place));
        let sides: Option<Vec<_>> = sides.collect::<Reached<_>>()?;
        let reads_only_number = weight.variables().all(|symbol| symbol == position);
        let Some(sides) = sides.filter(|_| reads_only_number) else {
            return Ok(None);
        };
        // Only one place has a given number, and none if that is below 1.
        if let Some((_, number)) = sides.iter().find(|(side, _)| *side == PlaceTest::At) {
            return match self.is_at_most(&Symbolic::one(), number)? {
                true => self.with_number_for(term, position, number).map(Some),
                false => Ok(None),
            };
        }
        // Among whole numbers, i < u is i <= u - 1, and i > u is the opposite of i <= u.
        if let Some((at, (side, other))) =
            sides.iter().find_position(|own| own.0 != PlaceTest::UpTo)
        {
            let same = match side {
                PlaceTest::Below => {
                    self.up_to(place, &self.subtract(other.clone(), &Symbolic::one())?)
                }
                _ => self.opposite(&self.up_to(place, other)?),
            }?;
            let term = self.substituted(term, |letter| {
                Ok((letter == letters[at]).then(|| same.clone()))
            })?;
            return self.sum(place, &term).map(Some);
        }
        // Ranges from 1 have the shortest of them in common, which may be empty.
        let mut lasts = sides.into_iter().map(|(_, last)| last);
        let Some(first) = lasts.next() else {
            return Ok(None);
        };
        let last = lasts.try_fold(first, |least, last| self.smaller(&least, &last))?;
        let length = self.multiply(&last, &self.compared(&last, Relation::AtLeast)?)?;
        self.sum_of_powers(position, &weight, &length)
    }

    fn smaller(&self, a: &Symbolic, b: &Symbolic) -> Reached<Symbolic> {
        if self.is_at_most(b, a)? {
            return Ok(b.clone());
        }
        let gap = self.subtract(a.clone(), b)?;
        let is_first = self.compared(&gap, Relation::AtMost)?;
        self.add(b.clone(), self.multiply(&is_first, &gap)?)
    }

    /// A term in a place's number and in comparisons of it, at one number.
    fn with_number_for(
        &self,
        term: &Symbolic,
        position: u32,
        number: &Symbolic,
    ) -> Reached<Symbolic> {
        self.substituted(term, |symbol| match &self.symbol(symbol).meaning {
            Meaning::Of(function, value) => {
                let value = self.with_number_for(value, position, number)?;
                self.function(*function, &value).map(Some)
            }
            _ => Ok((symbol == position).then(|| number.clone())),
        })
    }
}
