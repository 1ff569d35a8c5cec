//! Laying out the design, with its `given` clause.

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::lowerer::Lowerer;
use crate::algebra::{Coefficient, Exact};
use crate::design::Plan;
use crate::engine::space::{Grain, Layout, RandomPoly, Space, at_first_grain};
use crate::evaluation::{Beyond, Evaluated, Method, Stop, plan_on};
use crate::language::typed::Node;

impl Lowerer<'_> {
    /// Lays the design out if that is not yet done, and returns the indicator of `given`.
    pub(super) fn prepare(&mut self) -> Evaluated<Rc<RandomPoly>> {
        if let Some(given) = &self.given {
            return given.clone();
        }
        let given = self.lay_out();
        // A limit is not cached: a later attempt may have more budget.
        self.given = (!matches!(given, Err(Stop::Limit(_)))).then(|| given.clone());
        given
    }

    fn lay_out(&mut self) -> Evaluated<Rc<RandomPoly>> {
        let chance = self
            .design
            .chance
            .as_ref()
            .map(|chance| self.number(chance))
            .transpose()?;
        let plan = plan_on(self.table, self.design, chance.as_ref().map(Into::into))?;
        if self.grain == Grain::Each && self.design.given.is_some() {
            // Few assignments may be left of very many, as with Latin squares.
            let grains = Grain::worth_trying(self.table, self.design);
            let coarser = grains.into_iter().filter(|&grain| grain != Grain::Each);
            match at_first_grain(coarser, |grain| self.list_given(&plan, grain)) {
                Err(Stop::Beyond(Beyond::Grain)) => {}
                listed => return listed,
            }
        }
        self.lay_out_at(&plan, self.grain)
    }

    fn lay_out_at(&mut self, plan: &Plan, grain: Grain) -> Evaluated<Rc<RandomPoly>> {
        self.meter.charge(self.table.units() as u64)?;
        self.space = Space::new(Layout::new(self.table, plan, grain, &self.meter)?);
        if self.space.layout.is_fine {
            self.moments()
                .respect_lowered_limit(&self.space.layout.groups[0].patterns.assignments)?;
        }
        let Some(event) = &self.design.given else {
            return Ok(Rc::new(RandomPoly::one()));
        };
        // Moments inside `given` are over the whole design, and must not be remembered for outside.
        self.given = Some(Ok(Rc::new(RandomPoly::one())));
        let outer = std::mem::take(&mut self.bindings);
        let lowered = self.reading_at(None, |this| this.possible_event(event));
        self.bindings = outer;
        self.memo.forget_design();
        lowered.map(Rc::new)
    }

    fn possible_event(&mut self, event: &Node) -> Evaluated<RandomPoly> {
        let event = self.lower(event)?;
        let means = self.means(
            &RandomPoly::one(),
            event.hazards(),
            vec![event.poly().into_owned()],
        )?;
        if means[0].is_zero() {
            Err(Stop::nothing_given())
        } else {
            Ok(event.poly().into_owned())
        }
    }

    /// Lays out only the assignments that meet `given`.
    ///
    /// An assignment's code is 1 plus the number whose digits in base r are its members' arms. The
    /// values of `given` times the code, other than 0, are then those assignments.
    fn list_given(&mut self, plan: &Plan, grain: Grain) -> Evaluated<Rc<RandomPoly>> {
        let given = self.lay_out_at(plan, grain)?;
        let (members, arms) = (self.space.layout.cohort_of.len(), plan.arms);
        let share = self.moments().of_one(&given)?;
        let most = self.space.layout.most_listed(&self.meter);
        if share.known()? * &plan.count().into() > most.into() {
            return Err(Beyond::Grain.into());
        }
        let mut code = RandomPoly::one();
        for (member, arm) in (0..members).cartesian_product(1..arms) {
            let digit = &Exact::from(arms).pow(member as u32) * &arm.into();
            code = code.plus(&self.space.assigned(member, arm).scaled(&digit.into()));
        }
        let code = self.space.closed(&code);
        let codes = self.space.product(&given, &code, &self.meter)?;
        let mut points = self.moments().distribution(&codes)?.points;
        points.retain(|(code, _)| !code.is_zero());
        if points.len() > most {
            return Err(Beyond::Grain.into());
        }
        let decoded = |(code, weight): (Exact, BigUint)| {
            let shifted = std::iter::successors(Some(code.parts().0 - 1), |rest| Some(rest / arms));
            let digits = shifted.filter_map(|rest: BigInt| (rest % arms).to_usize());
            (digits.take(members).collect(), weight)
        };
        self.space = Space::new(
            self.space
                .layout
                .listed(points.into_iter().map(decoded).collect()),
        );
        self.options.progress.record(Method::Listing);
        Ok(Rc::new(RandomPoly::one()))
    }
}
