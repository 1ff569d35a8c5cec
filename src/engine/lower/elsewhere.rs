//! Formulas that are read away from the lowering in hand: under another design, on another table,
//! or at one assignment after another.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;

use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered};
use crate::algebra::{Exact, Monomial, Poly};
use crate::design::DesignKind;
use crate::engine::space::{Cases, Grain, RandomPoly, at_first_grain};
use crate::evaluation::{Beyond, Evaluated, Method, Stop, UndefinedAt};
use crate::language::Design;
use crate::language::typed::Node;
use crate::table::Table;

impl Lowerer<'_> {
    /// A formula's value by another lowering, with the same names bound and at the same assignment.
    fn elsewhere(&mut self, table: &Table, design: &Design, formula: &Node) -> Evaluated<Lowered> {
        at_first_grain(Grain::worth_trying(table, design), |grain| {
            self.meter.charge(100 + 10 * table.units() as u64)?;
            let fork = self.meter.forks();
            let mut other = Lowerer {
                bindings: self.bindings.clone(),
                meter: fork(),
                at: self.at.clone(),
                symbols: self.symbols.take(),
                ..Lowerer::new(table, design, self.options, grain)
            };
            let value = other.scalar(formula);
            (self.symbols, self.draws.undrawn) = (other.symbols, other.draws.undrawn);
            self.meter.add_work_between(&fork(), &other.meter)?;
            value.map(Lowered::Fixed)
        })
    }

    pub(super) fn under(&mut self, kind: DesignKind, node: &Node) -> Evaluated<Lowered> {
        if node.is_random() && self.at.is_none() {
            return Err(Beyond::Lowering.into());
        }
        self.elsewhere(self.table, &Design::under(kind, node), &node.args[0])
            .map_err(Stop::of_other_design)
    }

    pub(super) fn revealed(&mut self, node: &Node) -> Evaluated<Lowered> {
        let Some(at) = self.at.clone() else {
            // Every grain would end in the same comparison of unknown outcomes.
            self.outcome(0, 0).known()?;
            return Err(Beyond::Lowering.into());
        };
        let outcomes: Vec<BigRational> = at
            .iter()
            .enumerate()
            .map(|(unit, &arm)| self.outcome(unit, arm).known().map(Into::into))
            .try_collect()?;
        let design = Design {
            given: self.design.given.clone().filter(|_| !self.is_inside_given),
            ..self.design.clone()
        };
        let before = self
            .symbols
            .as_mut()
            .map(|symbols| std::mem::replace(&mut symbols.has_own_outcomes, true));
        let value = self.elsewhere(&self.table.revealed(&at, outcomes), &design, &node.args[0]);
        if let Some((symbols, before)) = self.symbols.as_mut().zip(before) {
            symbols.has_own_outcomes = before;
        }
        value
    }

    /// At the finest grain each pattern is one assignment, so any random value is a table of them.
    pub(super) fn at_each_assignment(&mut self, node: &Node) -> Evaluated<Lowered> {
        if self.grain != Grain::Each {
            return Err(Beyond::Grain.into());
        }
        self.prepare()?;
        self.options.progress.record(Method::Tabulation);
        let assignments = self.space.layout.representatives().collect_vec();
        let zeros = || vec![Exact::ZERO; assignments.len()];
        // With unknowns, there is a table for each of their monomials.
        let mut tables: BTreeMap<Monomial, Vec<Exact>> = BTreeMap::new();
        let mut undefined: Vec<(Arc<UndefinedAt>, Vec<Exact>)> = Vec::new();
        for (index, assignment) in assignments.iter().enumerate() {
            let before = self.meter.used();
            match self.reading_at(Some(assignment[..].into()), |this| this.scalar(node)) {
                Ok(value) => {
                    for (monomial, coefficient) in self.reduced(&value)?.into_terms() {
                        tables.entry(monomial).or_insert_with(zeros)[index] = coefficient;
                    }
                }
                Err(Stop::Undefined(reason)) => {
                    let is_alike = |(other, _): &(Arc<UndefinedAt>, _)| {
                        (other.cause, other.site.span) == (reason.cause, reason.site.span)
                    };
                    let place = undefined
                        .iter()
                        .position(is_alike)
                        .unwrap_or(undefined.len());
                    undefined.resize_with(undefined.len().max(place + 1), || {
                        (Arc::clone(&reason), zeros())
                    });
                    undefined[place].1[index] = Exact::ONE;
                }
                Err(stop) => return Err(stop),
            }
            self.meter.move_to_pass(before)?;
        }
        self.meter
            .charge(((tables.len() + undefined.len()) * assignments.len()) as u64)?;
        let mut terms = Vec::new();
        for (monomial, values) in tables {
            let table = self.space.with_values(Cases::Patterns(0), values);
            terms.extend(
                table
                    .scaled(&Poly::term(&monomial, Exact::ONE).into())
                    .into_terms(),
            );
        }
        let hazard = |(reason, event)| Hazard {
            event: self.space.with_values(Cases::Patterns(0), event).into(),
            reason,
        };
        Ok(Lowered::new(
            RandomPoly::from_terms(terms),
            undefined.into_iter().map(hazard).collect(),
        ))
    }
}
