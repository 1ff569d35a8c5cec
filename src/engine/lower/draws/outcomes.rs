//! Going through the assignments and the draws, with the chance of each outcome.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;

use super::state::{DrawListing, Undrawn};
use crate::algebra::{Coefficient, Exact, Scalar};
use crate::budget::{Limit, caps};
use crate::engine::lower::Lowerer;
use crate::evaluation::{
    Beyond, Evaluated, MadeDraw, Method, OutcomeCount, Stop, plan_on, written_chances,
};
use crate::language::typed::Node;

/// Is called with the chance of an outcome, at which the lowering reads. It may stop with
/// `Beyond::Undrawn`, and must then have changed nothing.
pub type AtOutcome<'v, 'a> = &'v mut dyn FnMut(&mut Lowerer<'a>, &Scalar) -> Evaluated<()>;

/// Whether outcomes may be visited together, if the formulas' sums agree on them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    BySums,
    Never,
}

impl<'a> Lowerer<'a> {
    /// Whether the moments of these formulas must be taken over draws.
    pub fn needs_draws<'n>(&self, mut formulas: impl Iterator<Item = &'n Node>) -> bool {
        self.design.needs_draws() || formulas.any(Node::varies_with_draws)
    }

    /// Visits the outcomes that meet `given`, as far as `visit` reads them. It reads only `formulas`.
    pub(super) fn over_outcomes(
        &mut self,
        formulas: &[&Node],
        merging: Merging,
        visit: AtOutcome<'_, 'a>,
    ) -> Evaluated<()> {
        let (given, mut any) = (self.design.given.as_deref(), false);
        let formulas = formulas.iter().copied().chain(given).collect_vec();
        let mut if_given = |this: &mut Self, chance: &Scalar| {
            if let Some(given) = given
                && this.of_design(|this| this.number(given))?.is_zero()
            {
                return Ok(());
            }
            visit(this, chance).map(|()| any = true)
        };
        self.over_assignments(&formulas, &mut |this, chance| {
            if merging == Merging::BySums && this.over_sums(&formulas, chance, &mut if_given)? {
                return Ok(());
            }
            this.over_draws(chance, &mut if_given)
        })?;
        any.then_some(()).ok_or_else(Stop::nothing_given)
    }

    /// Begins with nothing drawn, and visits each assignment after the draws that the design reads.
    /// If the formulas do not vary with the assignment, one stands for all. `given` is not applied,
    /// and `visit` must itself go through the draws that it reads.
    pub(super) fn over_assignments(
        &mut self,
        formulas: &[&Node],
        visit: AtOutcome<'_, 'a>,
    ) -> Evaluated<()> {
        let design = self.design;
        // The moments in `given` are over another distribution, which only the reference evaluator keeps apart.
        if design
            .given
            .as_ref()
            .is_some_and(|given| given.has_own_moment())
        {
            return Err(Beyond::Lowering.into());
        }
        let is_unread = !design.reads_draws()
            && !formulas
                .iter()
                .any(|formula| formula.varies_with_assignment());
        if is_unread && !design.is_absent {
            self.prepare()?;
        }
        let listing = DrawListing {
            path: Vec::new(),
            count: OutcomeCount::new(self.options),
        };
        let outer = (
            std::mem::take(&mut self.bindings.drawn),
            std::mem::replace(&mut self.draws.listing, listing),
        );
        self.options.progress.record(Method::Draws);
        let ended = self.reading_at(Some(Rc::from([])), |this| {
            match is_unread || design.is_absent {
                true => visit(this, &Scalar::ONE),
                false => this.over_draws(&Scalar::ONE, &mut |this, chance| {
                    this.over_plan(chance, visit)
                }),
            }
        });
        (self.bindings.drawn, self.draws.listing) = outer;
        ended
    }

    fn over_plan(&mut self, chance: &Scalar, visit: AtOutcome<'_, 'a>) -> Evaluated<()> {
        let (table, design) = (self.table, self.design);
        // In a proof the table's list of assignments is only a stand-in.
        if self.symbols.is_some() && design.kind.scheme.takes_a_list() {
            return Err(Beyond::Algebra.into());
        }
        let number =
            |this: &mut Self, formula: &Node| Ok(BigRational::from(&this.number(formula)?));
        let plan = plan_on(
            table,
            design,
            self.of_design(|this| written_chances(this, design, number))?,
        )?;
        let count = Limit::on_assignments(&plan.count(), self.options.listing_limit())?;
        self.meter
            .charge(count.saturating_mul(1 + table.units() as u64 / 4))?;
        let mut listed = Vec::new();
        for (assignment, weight) in plan.assignments() {
            let (assignment, mut weight) =
                (Rc::from(assignment), Scalar::from(Exact::from(&weight)));
            if let Some(formula) = design.weight() {
                let own = self.reading_at(Some(Rc::clone(&assignment)), |this| {
                    this.of_design(|this| this.scalar(formula))
                })?;
                if !self
                    .is_positive(&own)?
                    .ok_or_else(|| Stop::negative_weight(formula))?
                {
                    continue;
                }
                weight = weight.product(&own, &self.meter)?;
            }
            listed.push((assignment, weight));
        }
        if let Some(weight) = design.weight().filter(|_| listed.is_empty()) {
            return Err(Stop::no_weight(weight));
        }
        let total = Scalar::total(listed.iter().map(|(_, weight)| weight), &self.meter)?;
        let scale = self
            .inverse_of_total(&total)?
            .product(chance, &self.meter)?;
        for (assignment, weight) in listed {
            let (before, chance) = (self.meter.used(), weight.product(&scale, &self.meter)?);
            self.reading_at(Some(assignment), |this| visit(this, &chance))?;
            self.meter.move_to_pass(before)?;
        }
        Ok(())
    }

    /// The design's formulas may use a definition that is being evaluated, and would rebind its names.
    fn of_design<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bindings.clone();
        let result = job(self);
        self.bindings = outer;
        result
    }

    /// Visits each outcome of the further draws that `visit` reads.
    fn over_draws(&mut self, chance: &Scalar, visit: AtOutcome<'_, 'a>) -> Evaluated<()> {
        let before = self.meter.used();
        match visit(self, chance) {
            Err(Stop::Beyond(Beyond::Undrawn)) => {
                let undrawn = self.undrawn();
                let members = self.chances(&undrawn)?;
                self.for_each_member(&undrawn, members, |this, own| {
                    let chance = chance.product(own, &this.meter)?;
                    this.over_draws(&chance, visit)
                })?;
            }
            ended => ended.and_then(|()| self.count_outcome())?,
        }
        // The number of outcomes has its own limit, so each starts with the same budget of work.
        Ok(self.meter.move_to_pass(before)?)
    }

    fn count_outcome(&mut self) -> Evaluated<()> {
        let DrawListing { path, count } = &mut self.draws.listing;
        Ok(count.add(path.iter().map(|(draw, members)| (&**draw, *members)))?)
    }

    /// The members that an entry can be, with their chances.
    pub(super) fn chances(&mut self, undrawn: &Undrawn) -> Evaluated<Vec<(i64, Scalar)>> {
        let mut members = undrawn.members(&self.bindings.drawn);
        let total = Scalar::total(members.iter().map(|(_, weight)| weight), &self.meter)?;
        let scale = self.inverse_of_total(&total)?;
        let is_alone = members.len() == 1;
        for (_, weight) in &mut members {
            *weight = if is_alone {
                Scalar::ONE
            } else {
                weight.product(&scale, &self.meter)?
            };
        }
        Ok(members)
    }

    /// Runs `job` with the entry drawn as each of these members in turn.
    pub(super) fn for_each_member(
        &mut self,
        undrawn: &Undrawn,
        members: Vec<(i64, Scalar)>,
        mut job: impl FnMut(&mut Self, &Scalar) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let (sequence, depth) = (undrawn.sequence.clone(), self.bindings.drawn.len());
        if depth == caps::LISTED_DRAWS {
            return Err(Limit::Draws(sequence.draw.name.to_string()).into());
        }
        self.draws
            .listing
            .path
            .push((Arc::clone(&sequence.draw), members.len()));
        self.bindings.drawn.push(MadeDraw {
            sequence,
            index: undrawn.index,
            value: 0,
        });
        let ended = members.iter().try_for_each(|(member, weight)| {
            self.bindings.drawn[depth].value = *member;
            self.memo_at.clear();
            job(self, weight)
        });
        self.bindings.drawn.pop();
        self.draws.listing.path.pop();
        self.memo_at.clear();
        ended
    }
}

/// The weighted sums of 1, x, w and x times w. A mean needs only the first two.
pub type WeightedSums = [LongSum; 4];

/// A sum of very many terms. Polynomials are added in batches, so that the total is seldom merged.
#[derive(Clone, Default)]
pub struct LongSum(Vec<Scalar>);

impl LongSum {
    const BATCH: usize = 256;

    pub fn add(&mut self, term: Scalar, lowerer: &Lowerer) -> Evaluated<()> {
        if !term.is_zero() {
            self.0.push(term);
        }
        if self.0.len() == Self::BATCH {
            self.0 = vec![self.total(lowerer)?];
        }
        Ok(())
    }

    pub fn total(&self, lowerer: &Lowerer) -> Evaluated<Scalar> {
        Ok(Scalar::total(&self.0, &lowerer.meter)?)
    }
}
