//! Entries of `data`, of vectors and of sorted lists; and determinants.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use smallvec::SmallVec;

use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::algebra::{Exact, Relation, Scalar};
use crate::budget::{Limit, caps};
use crate::engine::space::numbers;
use crate::evaluation::{Beyond, Cause, Evaluated, Stop};
use crate::language::typed::{Arithmetic, Node, Quantity, Type};
use crate::language::unequal_lengths;

impl Lowerer<'_> {
    /// `image` of an index's value, which may be random. It is undefined outside `values`.
    fn at_index(
        &mut self,
        index: &Lowered,
        values: Range<i64>,
        node: &Node,
        mut image: impl FnMut(&mut Self, i64) -> Evaluated<Lowered>,
    ) -> Evaluated<Lowered> {
        if let Lowered::Fixed(fixed) = index {
            let value = fixed
                .known()?
                .to_i64()
                .filter(|value| values.contains(value));
            let value = value.ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))?;
            return image(self, value);
        }
        let (mut terms, mut missed) = (Vec::new(), Lowered::known(true));
        for value in values {
            let is_value = self.compare(Relation::Equal, index, &Lowered::known(value))?;
            let term = image(self, value).or_else(Lowered::undefined_where_reached)?;
            terms.push(self.only_if(&is_value, &term)?);
            missed = self.subtract(&missed, &is_value)?;
        }
        let total = self.sum_of(terms)?;
        self.undefined_where(&total, &missed, node)
    }

    /// A value that also has no such entry where a truth value is true.
    fn undefined_where(
        &mut self,
        value: &Lowered,
        truth: &Lowered,
        node: &Node,
    ) -> Evaluated<Lowered> {
        let undefined = self.bindings.undefined(node, Cause::NoSuchEntry);
        if truth.settled()? == Some(true) {
            return Err(undefined);
        }
        let mut hazards = hazards_of(&[value, truth]);
        hazards.push(Hazard::new(truth.poly().into_owned(), undefined)?);
        Ok(Lowered::new(value.poly().into_owned(), hazards))
    }

    /// `indices` are those that have been found so far.
    pub(super) fn datum(
        &mut self,
        quantity: &Quantity,
        node: &Node,
        mut indices: SmallVec<[i64; 2]>,
    ) -> Evaluated<Lowered> {
        let table = self.table;
        while let Some(index) = node.args.get(indices.len()) {
            if index.ty != Type::Number {
                indices.push(self.index(index)?);
                continue;
            }
            let array = table.data.iter().find(|array| array.name == quantity.name);
            let values = array
                .map(|array| array.axes[indices.len()])
                .map_or(0..0, |axis| axis.first..axis.first + axis.len as i64);
            let index = self.lower(index)?;
            return self.at_index(&index, values, node, |this, value| {
                this.datum(
                    quantity,
                    node,
                    indices.iter().copied().chain([value]).collect(),
                )
            });
        }
        let unknown = self.unknown(|symbols| {
            table
                .entry(symbols.unknowns.data(), &quantity.name, &indices)
                .copied()
        });
        let value = unknown.or_else(|| {
            Some(Exact::from(table.entry(&table.data, &quantity.name, &indices)?).into())
        });
        value
            .map(Lowered::Fixed)
            .ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchEntry))
    }

    pub(super) fn entry(&mut self, node: &Node) -> Evaluated<Lowered> {
        let (domain, place) = (self.members(&node.args[0])?, self.lower(&node.args[1])?);
        self.at_index(&place, 1..domain.len() as i64 + 1, node, |this, place| {
            this.bindings
                .set(&node.binds[0], domain.get(place as usize - 1, &this.order));
            this.lower(&node.args[2])
        })
    }

    pub(super) fn length(&mut self, node: &Node) -> Evaluated<Lowered> {
        let mut lengths: Vec<Exact> = node
            .args
            .iter()
            .map(|length| self.number(length))
            .try_collect()?;
        lengths.dedup();
        match &lengths[..] {
            [first, second, ..] => Err(Stop::invalid(node, unequal_lengths(first, second))),
            _ => Ok(Lowered::known(lengths.remove(0))),
        }
    }

    /// The i-th smallest is the least value, plus each gap that fewer than i terms lie below.
    pub(super) fn nth(&mut self, node: &Node) -> Evaluated<Lowered> {
        // For each possible value, how many terms have it.
        let mut counts: BTreeMap<Exact, Vec<Lowered>> = BTreeMap::new();
        self.for_each_term(node, |this, kept, term| {
            let poly = term.poly();
            let values = match (&term, this.space.cases_of(&[&poly])) {
                (Lowered::Fixed(value), _) => vec![value.known()?.clone()],
                (_, Some(cases)) => this.space.in_each_case(&poly, cases),
                (_, None) if this.space.facts(&poly).symbolic => return Err(Beyond::Algebra.into()),
                (_, None) => return Err(Beyond::Lowering.into()),
            };
            for value in values.into_iter().unique() {
                let has_value =
                    this.compare(Relation::Equal, &term, &Lowered::known(value.clone()))?;
                counts
                    .entry(value)
                    .or_default()
                    .push(this.only_if(&kept, &has_value)?);
            }
            Ok(())
        })?;
        let place = self.lower(&node.args[node.args.len() - 1])?;
        let (mut steps, mut below, mut last) = (Vec::new(), Vec::new(), None);
        for (value, own) in counts {
            let count = self.sum_of(below.clone())?;
            steps.push(match last.replace(value.clone()) {
                None => Lowered::known(value),
                Some(last) => {
                    let is_beyond = self.compare(Relation::Less, &count, &place)?;
                    self.multiply(&is_beyond, &Lowered::known(&value - &last))?
                }
            });
            // Indicators gather into one total only while they are apart.
            below = if matches!(count, Lowered::Fixed(_)) {
                vec![count]
            } else {
                below
            };
            below.extend(own);
        }
        let (nth, count) = (self.sum_of(steps)?, self.sum_of(below)?);
        let whole = self.arithmetic(Arithmetic::Floor, &[&place], node)?;
        let faults = [
            (Relation::Unequal, &whole),
            (Relation::Less, &Lowered::known(1i64)),
            (Relation::Greater, &count),
        ];
        faults.into_iter().try_fold(nth, |nth, (relation, bound)| {
            let is_outside = self.compare(relation, &place, bound)?;
            self.undefined_where(&nth, &is_outside, node)
        })
    }

    pub(super) fn determinant(&mut self, node: &Node) -> Evaluated<Lowered> {
        let side = self.members(&node.args[0])?.len();
        if side > caps::DETERMINANT {
            return Err(Limit::Determinant.into());
        }
        let mut cells = Vec::new();
        for (row, column) in (1..=side as i64).cartesian_product(1..=side as i64) {
            self.bindings.set(&node.binds[0], row);
            self.bindings.set(&node.binds[1], column);
            cells.push(self.lower(&node.args[1])?);
        }
        let known = |cell: &Lowered| {
            if let Lowered::Fixed(Scalar::Known(number)) = cell {
                Some(number.clone())
            } else {
                None
            }
        };
        match cells.iter().map(known).collect() {
            Some(numbers) => Ok(Lowered::known(numbers::determinant(
                numbers,
                side,
                &self.meter,
            )?)),
            None if side > caps::OPEN_DETERMINANT => Err(Limit::OpenDeterminant.into()),
            None => self.by_minors(&cells, side),
        }
    }

    /// Expands along the last row of each leading minor, which needs no division.
    fn by_minors(&mut self, cells: &[Lowered], side: usize) -> Evaluated<Lowered> {
        // A minor's number has a bit for each of its columns, and it has as many of the first rows.
        let mut minors = vec![Lowered::known(1i64)];
        for columns in 1..1usize << side {
            let (row, mut minor) = (columns.count_ones() as usize - 1, Lowered::known(0i64));
            for (place, column) in (0..side)
                .filter(|column| columns >> column & 1 == 1)
                .enumerate()
            {
                let term =
                    self.multiply(&cells[row * side + column], &minors[columns ^ 1 << column])?;
                minor = if (row + place) % 2 == 0 {
                    self.add(&minor, &term)?
                } else {
                    self.subtract(&minor, &term)?
                };
            }
            minors.push(minor);
        }
        Ok(minors.swap_remove((1 << side) - 1))
    }
}
