//! A table of which some numbers are unknown.

use std::sync::Arc;

use num_traits::Zero;

use super::shape::Shape;
use super::subject::Subject;
use crate::algebra::{Exact, Poly, Region, Relation, Statement};
use crate::budget::{Limit, Meter, caps};
use crate::design::{Assignment, Plan};
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Evaluator, Stop, Unknown, Unknowns};
use crate::language::Claim;
use crate::language::typed::{Formula, Traits};
use crate::reference::Reference;
use crate::table::Table;
use crate::verify::cases::Findings;
use crate::verify::data::{axes_on, range_on};

/// For each unknown, the number that it is pinned to, unless it is left open.
pub type Pins = Vec<Option<Exact>>;

pub struct Setting {
    /// Everything about the table that is known.
    pub template: Table,
    pub unknowns: Arc<Unknowns>,
}

impl Setting {
    /// A shape, with every unknown that the claim reads.
    pub fn of_shape(subject: &Subject, shape: &Shape) -> Evaluated<Self> {
        let claim = subject.claim;
        let (mut template, mut unknowns) = (shape.table(0), Unknowns::default());
        let range = claim
            .outcome_range
            .as_ref()
            .map(|range| range_on(&template, range))
            .transpose()?;
        match range {
            Some(range) if !claim.uses.outcomes && !range.is_empty() => {
                template = shape.table(range.start)
            }
            None if !claim.uses.outcomes => {}
            range => unknowns = Unknowns::outcomes(shape.units(), shape.arms, range),
        }
        for quantity in &claim.uses.data {
            let axes = axes_on(&template, quantity)?;
            if unknowns.len() + axes.iter().map(|axis| axis.len).product::<usize>() > caps::UNKNOWNS
            {
                return Err(Limit::Unknowns.into());
            }
            unknowns.add_data(
                &quantity.name,
                axes,
                quantity
                    .range
                    .as_ref()
                    .map(|range| range_on(&template, range))
                    .transpose()?,
            );
        }
        claim.reals.iter().for_each(|name| unknowns.add_real(name));
        if claim.design.kind.scheme.takes_a_list() {
            candidates(subject, &template)?
                .into_iter()
                .for_each(|assignment| unknowns.add_candidate(assignment));
        }
        Ok(Self {
            template,
            unknowns: unknowns.into(),
        })
    }

    /// A user's table, on which only the claim's real parameters are unknown.
    pub fn of_table(claim: &Claim, table: &Table) -> Self {
        let mut unknowns = Unknowns::default();
        claim.reals.iter().for_each(|name| unknowns.add_real(name));
        Self {
            template: table.clone(),
            unknowns: unknowns.into(),
        }
    }

    pub fn table(&self, point: &[Exact]) -> Table {
        self.unknowns.table_at(&self.template, point)
    }

    pub fn all_open(&self) -> Pins {
        vec![None; self.unknowns.len()]
    }

    /// Pins the unknowns that have a finite range to their numbers at a point.
    pub fn finite_part(&self, point: &[Exact]) -> Pins {
        point
            .iter()
            .enumerate()
            .map(|(variable, value)| self.unknowns.range(variable).map(|_| value.clone()))
            .collect()
    }

    /// A point with these pins written over it, and with the weights of `any` made positive.
    pub fn completed(&self, mut point: Vec<Exact>, pins: &[Option<Exact>]) -> Vec<Exact> {
        point.resize(pins.len(), Exact::ZERO);
        for ((value, pin), meaning) in point.iter_mut().zip(pins).zip(self.unknowns.meanings()) {
            match (pin, meaning) {
                (Some(pin), _) => *value = pin.clone(),
                (None, Unknown::Weight(_)) if value.sign().is_le() => {
                    *value = &value.abs() + &Exact::ONE
                }
                (None, _) => {}
            }
        }
        point
    }

    /// Where the open unknowns lie before any assumption.
    pub fn region(&self, pins: &[Option<Exact>], meter: &Meter) -> Result<Region, Limit> {
        let mut region = Region::whole(pins.len());
        let is_possible = |possible: usize| pins[possible].as_ref().is_some_and(Exact::is_one);
        for (_, weight) in self
            .unknowns
            .support(is_possible)
            .filter(|&(_, weight)| pins[weight].is_none())
        {
            region.learn(
                &Statement::sign(Poly::variable(weight as u32), Relation::Greater),
                meter,
            )?;
        }
        Ok(region)
    }
}

impl Subject<'_> {
    /// The claim's cases at one point of a setting.
    pub fn findings_at(&self, setting: &Setting, point: &[Exact]) -> Evaluated<Findings> {
        let table = setting.table(point);
        with_evaluator(&table, &self.claim.design, &self.options, |evaluator| {
            self.judge(&table).findings(evaluator)
        })
    }
}

/// The assignments that a design `any` may make. A `given` that the shape settles rules some out at
/// once: conditioning any design on it gives one of the designs on the rest.
fn candidates(subject: &Subject, table: &Table) -> Evaluated<Vec<Assignment>> {
    let design = &subject.claim.design;
    let plan = Plan::outline(table, design.kind).ok_or_else(Stop::nothing_given)?;
    if plan.count() > caps::UNKNOWNS.into() {
        return Err(Limit::Unknowns.into());
    }
    let is_settled = |event: &&Formula| {
        event.free.is_empty()
            && !event.has(Traits::OUTCOMES | Traits::OBSERVED)
            && !event.has_own_moment()
    };
    let mut reference = Reference::new(table, design, &subject.options);
    let mut may_occur = |assignment: &Assignment| {
        let event = design.given.as_ref().filter(is_settled);
        !event.is_some_and(|event| {
            reference
                .value(event, Some(assignment))
                .is_ok_and(|holds| holds.is_zero())
        })
    };
    Ok(plan
        .assignments()
        .map(|(assignment, _)| assignment)
        .filter(&mut may_occur)
        .collect())
}
