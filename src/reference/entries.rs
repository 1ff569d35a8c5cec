//! Entries of `data`, of vectors and of sorted lists; and determinants.

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::numbers::{compare, whole};
use super::{Reference, STEP};
use crate::budget::{Limit, caps};
use crate::evaluation::{Cause, Evaluated, Stop};
use crate::language::typed::{Arithmetic, Node, Quantity};
use crate::language::unequal_lengths;

/// The number, if it is a whole one of ordinary size.
fn as_index(number: &BigRational) -> Option<i64> {
    number.numer().to_i64().filter(|_| number.is_integer())
}

/// The item at a place counted from 1.
fn at_place<'i, T>(items: &'i [T], place: &BigRational) -> Option<&'i T> {
    items.get(usize::try_from(as_index(place)?).ok()?.checked_sub(1)?)
}

impl Reference<'_> {
    pub(super) fn datum(
        &mut self,
        quantity: &Quantity,
        node: &Node,
        at: &[usize],
    ) -> Evaluated<BigRational> {
        let indices: Option<Vec<i64>> = self.all(&node.args, at)?.iter().map(as_index).collect();
        let entry = indices
            .and_then(|indices| self.table.entry(&self.table.data, &quantity.name, &indices));
        entry
            .cloned()
            .ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))
    }

    pub(super) fn entry(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let (values, place) = (
            self.members(&node.args[0], at)?,
            self.eval(&node.args[1], at)?,
        );
        let &value = at_place(&values, &place)
            .ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))?;
        self.bindings.set(&node.binds[0], value);
        self.eval(&node.args[2], at)
    }

    pub(super) fn nth(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let mut terms = Vec::new();
        self.for_each_term(node, 0, at, &mut |_, term| {
            terms.push(term);
            Ok(true)
        })?;
        terms.sort_by(compare);
        let place = self.eval(&node.args[node.args.len() - 1], at)?;
        at_place(&terms, &place)
            .cloned()
            .ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))
    }

    pub(super) fn length(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let mut lengths = self.all(&node.args, at)?;
        lengths.dedup();
        match &lengths[..] {
            [first, second, ..] => Err(Stop::invalid(node, unequal_lengths(first, second))),
            _ => Ok(lengths.remove(0)),
        }
    }

    /// By Gaussian elimination.
    pub(super) fn determinant(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let places = self.members(&node.args[0], at)?;
        if places.len() > caps::DETERMINANT {
            return Err(Limit::Determinant.into());
        }
        let mut rows = Vec::new();
        for &row in &places {
            let cell = |&column: &i64| {
                self.bindings.set(&node.binds[0], row);
                self.bindings.set(&node.binds[1], column);
                self.eval(&node.args[1], at)
            };
            rows.push(places.iter().map(cell).collect::<Evaluated<Vec<_>>>()?);
        }
        let mut determinant = BigRational::one();
        for column in 0..places.len() {
            let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else {
                return Ok(BigRational::zero());
            };
            // Moving a row up past each earlier one changes the sign.
            let pivot = rows.remove(place);
            determinant *= &pivot[column] * whole(if place % 2 == 0 { 1 } else { -1 });
            for row in &mut rows {
                let factor = &row[column] / &pivot[column];
                for (cell, above) in row.iter_mut().zip(&pivot) {
                    self.meter.charge(STEP)?;
                    *cell -= self.arithmetic(
                        Arithmetic::Multiply,
                        &[factor.clone(), above.clone()],
                        node,
                    )?;
                }
            }
        }
        Ok(determinant)
    }
}
