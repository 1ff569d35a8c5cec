//! Outcomes and `data`.

use itertools::Itertools;

use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::{Primitive, SymbolRole};
use crate::algebra::{Exact, Relation, Signs};
use crate::language::typed::{Arithmetic, Formula, Node, Op, Quantity};
use crate::table::AxisKind;

fn sort_of(kind: AxisKind) -> Option<Sort> {
    match kind {
        AxisKind::Units => Some(Sort::Unit),
        AxisKind::Blocks => Some(Sort::Block),
        AxisKind::Clusters => Some(Sort::Cluster),
        AxisKind::Arms => Some(Sort::Arm),
        AxisKind::Integers => None,
    }
}

impl Prover<'_> {
    /// Shows that the ends of every declared range are integers. A table on which one is not is bad input.
    pub(super) fn show_ranges_whole(&self) -> Reached<()> {
        let claim = self.attempt.claim;
        let declared = claim
            .uses
            .data
            .iter()
            .flat_map(|quantity| quantity.formulas())
            .chain(&claim.outcome_range);
        for end in declared
            .filter(|domain| domain.op == Op::Range)
            .flat_map(|range| &range.args)
        {
            if !self.is_whole_number(&self.number(end, &Naming::default())?)
                && end.op != Op::Arithmetic(Arithmetic::Floor)
            {
                return Err(Obstacle::from(Why::NoRule).at(end));
            }
        }
        Ok(())
    }

    /// Whether the claim reads this `data`, and its range starts at a number that is not negative.
    pub(super) fn counts_something(&self, name: &str) -> bool {
        let mut read = self.attempt.claim.uses.data.iter();
        let range = read
            .find(|own| *own.name == *name)
            .and_then(|own| own.range.as_ref());
        range.is_some_and(|range| {
            matches!(&range.args[0].op, Op::Number(first) if Exact::from(first).sign().is_ge())
        })
    }

    /// Each value of `data` lies in its range. That is kept of a figure with one index, such as a sample's size.
    pub(super) fn learn_ranges(&mut self) -> Reached<()> {
        for quantity in &self.attempt.claim.uses.data {
            let (Some(range), [(kind, _)]) = (&quantity.range, &quantity.indices[..]) else {
                continue;
            };
            let role = self.role_of(quantity);
            let sort = sort_of(*kind).filter(|sort| self.levels().contains(sort));
            let Some(sort) = sort.filter(|_| role == SymbolRole::Figure) else {
                continue;
            };
            let levels = self.levels().iter().filter(|&&level| level <= sort);
            let member = levels.fold(Index::TABLE, |set, &level| set.each(level, &[]));
            let (name, integers) = (quantity.name.clone(), vec![None]);
            let value = self.quantity(
                Primitive::Datum {
                    name,
                    integers,
                    role,
                },
                &[member],
            )?;
            let end = |at: usize| self.number(&range.args[at], &Naming::default());
            for gap in [
                self.subtract(value.clone(), &end(0)?)?,
                self.subtract(end(1)?, &value)?,
            ] {
                self.learn_fact(&gap, Signs::NOT_NEGATIVE)?;
            }
        }
        Ok(())
    }

    fn role_of(&self, quantity: &Quantity) -> SymbolRole {
        match self.attempt.figure_data.contains(&quantity.name) {
            _ if self.is_binary(quantity.range.as_ref()) => SymbolRole::Indicator,
            true => SymbolRole::Figure,
            false => SymbolRole::Letter,
        }
    }

    /// Whether a range is `0..1`.
    fn is_binary(&self, range: Option<&Formula>) -> bool {
        let is_at = |end: &Formula, value: i64| matches!(&end.op, Op::Number(own) if Exact::from(own) == Exact::from(value));
        range.is_some_and(|range| is_at(&range.args[0], 0) && is_at(&range.args[1], 1))
    }

    pub(super) fn outcome(&self, unit: Index, arm: Index) -> Reached<Symbolic> {
        let role = if self.is_binary(self.attempt.claim.outcome_range.as_ref()) {
            SymbolRole::Indicator
        } else {
            SymbolRole::Letter
        };
        self.quantity(Primitive::Outcome(role), &[unit, arm])
    }

    pub(super) fn datum(
        &self,
        quantity: &Quantity,
        node: &Node,
        naming: &Naming,
    ) -> Reached<Symbolic> {
        let role = self.role_of(quantity);
        let (mut indices, mut places) = (Vec::new(), Vec::new());
        for ((kind, domain), written) in quantity.indices.iter().zip(&node.args) {
            let Some(sort) = sort_of(*kind) else {
                places.push(self.places(domain, &self.number(written, naming)?, naming)?);
                continue;
            };
            indices.push(
                Some(self.index(written, naming)?)
                    .filter(|index| index.sort() == Some(sort))
                    .ok_or(Why::NoRule)?,
            );
            places.push(vec![(None, Symbolic::one())]);
        }
        self.add_all(places.into_iter().multi_cartesian_product().map(|places| {
            let (integers, is_there): (Vec<_>, Vec<_>) = places.into_iter().unzip();
            let entry = self.quantity(
                Primitive::Datum {
                    name: quantity.name.clone(),
                    integers,
                    role,
                },
                &indices,
            );
            self.multiply_all(is_there.into_iter().map(Ok).chain([entry]))
        }))
    }

    /// Each integer of a range that a value may be, with the indicator that it is. It must always be one of them.
    fn places(
        &self,
        range: &Node,
        value: &Symbolic,
        naming: &Naming,
    ) -> Reached<Vec<(Option<i64>, Symbolic)>> {
        let mut places = Vec::new();
        for entity in self.listed(range, naming)? {
            if let Entity::Integer(place) = entity {
                let is_there = self.compared(
                    &self.subtract(value.clone(), &Symbolic::ratio(place))?,
                    Relation::Equal,
                )?;
                places.extend((!is_there.is_zero()).then_some((Some(place), is_there)));
            }
        }
        match self
            .add_all(places.iter().map(|(_, is_there)| Ok(is_there.clone())))?
            .is_one()
        {
            true => Ok(places),
            false => Err(Why::NoRule.into()),
        }
    }
}
