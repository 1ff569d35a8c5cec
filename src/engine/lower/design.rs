//! Laying out the design, with its chances, its weight and its `given` clause.

use std::rc::Rc;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::lowerer::Lowerer;
use super::symbols::Symbols;
use super::value::Lowered;
use crate::algebra::{Coefficient, Exact, Relation, Scalar, Statement};
use crate::design::{Group, Plan, Rule, memberships, multinomial};
use crate::engine::space::{Grain, Layout, RandomPoly, Space, at_first_grain};
use crate::evaluation::{
    Beyond, Evaluated, Method, Stop, WrittenChance, numbering, plan_on, written_chances,
};
use crate::language::typed::{Node, Traits, Type};

/// With more assignments than this, a restriction on arm sizes is not worth a walk.
const WORTH_WALKING: u32 = 100_000;

/// A design's groups, with what is unknown of their probabilities.
struct OpenPlan {
    /// Where probabilities are unknown, it has stand-ins that allow the same assignments.
    plan: Plan,
    /// For each unit, its chance of each arm, if any of those is unknown.
    chances: Vec<Rc<[Scalar]>>,
    /// For each listed assignment, its weight, if any of those is unknown.
    weights: Vec<Scalar>,
}

impl<'a> Lowerer<'a> {
    /// Lays the design out if that is not yet done, and returns its weight times the indicator of `given`.
    pub(super) fn prepare(&mut self) -> Evaluated<Rc<RandomPoly>> {
        if self.design.needs_draws() {
            return Err(Beyond::Lowering.into());
        }
        if let Some(given) = &self.given {
            return given.clone();
        }
        // The design's formulas may use a definition that is being lowered, and would rebind its names.
        let outer = (
            self.bindings.clone(),
            std::mem::replace(&mut self.is_inside_given, true),
        );
        let given = self.reading_at(None, Self::lay_out);
        (self.bindings, self.is_inside_given) = outer;
        // A limit is not cached: a later attempt may have more budget.
        self.given = (!matches!(given, Err(Stop::Limit(_)))).then(|| given.clone());
        given
    }

    fn lay_out(&mut self) -> Evaluated<Rc<RandomPoly>> {
        let open = self.open_plan()?;
        if let Some(weight) = self.real_weight() {
            let listed = self.list_weights(open.plan, weight)?;
            return self.lay_out_plan(&listed);
        }
        if self.grain == Grain::Each && self.design.is_restricted() && open.chances.is_empty() {
            // Few assignments may be left of very many, as with Latin squares.
            let grains = Grain::worth_trying(self.table, self.design);
            let coarser = grains.into_iter().filter(|&grain| grain != Grain::Each);
            let listed = at_first_grain(coarser, |grain| {
                let own = std::mem::replace(&mut self.grain, grain);
                let listed = self.list_given(&open);
                self.grain = own;
                listed
            });
            if !matches!(listed, Err(Stop::Beyond(Beyond::Grain))) {
                return listed;
            }
        }
        self.lay_out_plan(&open)
    }

    /// The design's weight, if it holds unknowns and is to be worked out at each assignment.
    fn real_weight(&self) -> Option<&'a Node> {
        let is_real = |weight: &&Node| {
            self.options.clears_by_listing
                && self.symbols.is_some()
                && weight.is_random_in_reals(!self.outcome(0, 0).is_known())
                && !weight.has_own_moment()
        };
        self.design.weight().map(|weight| &**weight).filter(is_real)
    }

    /// A weighted design as the list of its possible assignments, each with its weight.
    ///
    /// The assumptions must show that each weight is zero or positive. The list is then the same for
    /// all values of the unknowns, and the total that the weights are divided by is positive.
    fn list_weights(&mut self, mut plan: Plan, weight: &Node) -> Evaluated<OpenPlan> {
        if self.grain != Grain::Each {
            return Err(Beyond::Grain.into());
        }
        let every = Layout::new(self.table, &plan, Grain::Each, &self.meter)?;
        let members = (plan.groups.drain(..))
            .flat_map(|group| group.members)
            .collect_vec();
        let (mut list, mut weights) = (Vec::new(), Vec::new());
        for assignment in every.representatives() {
            let before = self.meter.used();
            let own = self.reading_at(Some(assignment[..].into()), |this| this.scalar(weight))?;
            if !self.vanishes(&own)? {
                let own = Scalar::from(self.reduced(&own)?);
                let Statement::Settled(true) = self.statement(&own, Relation::Greater)? else {
                    return Err(Beyond::Weight.into());
                };
                let arms = members.iter().map(|member| assignment[member[0]]);
                // If one weight is unknown, all the numbers of the list are replaced.
                list.push((arms.collect(), own.known().unwrap_or(&Exact::ONE).into()));
                weights.push(own);
            }
            self.meter.move_to_pass(before)?;
        }
        if list.is_empty() {
            return Err(Beyond::Weight.into());
        }
        let rule = Rule::Listed(list.into());
        plan.groups.push(Group { members, rule });
        Ok(OpenPlan {
            plan,
            chances: Vec::new(),
            weights,
        })
    }

    fn open_plan(&mut self) -> Evaluated<OpenPlan> {
        let (table, design) = (self.table, self.design);
        let written = written_chances(self, design, Self::scalar)?;
        let known = |number: &Scalar| number.known().ok().map(BigRational::from);
        let numbers = written.iter().map(|chance| match chance {
            WrittenChance::Second(p) => known(p).map(WrittenChance::Second),
            WrittenChance::EachArm(list) => list
                .iter()
                .map(known)
                .collect::<Option<_>>()
                .map(WrittenChance::EachArm),
        });
        if let Some(numbers) = numbers.collect() {
            let mut weights = Vec::new();
            if let Some(Symbols {
                unknowns, values, ..
            }) = self
                .symbols
                .as_ref()
                .filter(|_| design.kind.scheme.takes_a_list())
            {
                weights.extend(
                    unknowns
                        .support(|possible| !values[possible].is_zero())
                        .map(|(_, weight)| values[weight].clone()),
                );
            }
            return Ok(OpenPlan {
                plan: plan_on(table, design, numbers)?,
                chances: Vec::new(),
                weights,
            });
        }
        if !design.kind.scheme.has_independent_members() {
            return Err(Beyond::Algebra.into());
        }
        let lists = written
            .into_iter()
            .map(|chance| match chance {
                WrittenChance::Second(p) => Rc::from([Scalar::ONE.plus(&p.negated()), p]),
                WrittenChance::EachArm(list) => list.into(),
            })
            .collect_vec();
        let numbers = lists.iter().map(numbering()).collect_vec();
        let stand_ins = lists
            .iter()
            .zip(numbers)
            .map(|(list, number)| self.stand_in(list, number))
            .try_collect()?;
        let mut chances = vec![Rc::clone(&lists[0]); table.units()];
        for (member, list) in memberships(table, design.kind.level)
            .concat()
            .iter()
            .zip(&lists)
        {
            member
                .iter()
                .for_each(|&unit| chances[unit] = Rc::clone(list));
        }
        Ok(OpenPlan {
            plan: plan_on(table, design, stand_ins)?,
            chances,
            weights: Vec::new(),
        })
    }

    /// Numbers that are zero where these unknown chances are, and that differ for each `number`.
    ///
    /// The assumptions must show that each chance is zero or positive, so that which assignments
    /// are possible does not depend on the unknowns.
    fn stand_in(&self, chances: &[Scalar], number: usize) -> Evaluated<WrittenChance<BigRational>> {
        let mut odds = Vec::new();
        for chance in chances {
            odds.push(match self.statement(chance, Relation::Greater)? {
                Statement::Settled(true) if odds.iter().all(|&earlier| earlier == 0) => number + 1,
                Statement::Settled(true) => 1,
                _ if chance.is_zero() => 0,
                _ => return Err(Beyond::Algebra.into()),
            });
        }
        if !self.vanishes(&Scalar::total(chances, &self.meter)?.plus(&Scalar::ONE.negated()))? {
            return Err(Beyond::Algebra.into());
        }
        let total: usize = odds.iter().sum();
        Ok(WrittenChance::EachArm(
            odds.into_iter()
                .map(|odds| BigRational::new(odds.into(), total.into()))
                .collect(),
        ))
    }

    fn lay_out_plan(&mut self, open: &OpenPlan) -> Evaluated<Rc<RandomPoly>> {
        self.meter.charge(self.table.units() as u64)?;
        let mut layout = Layout::new(self.table, &open.plan, self.grain, &self.meter)?;
        self.give_unknown_probabilities(&mut layout, open)?;
        self.space = Space::new(layout);
        if self.space.layout.is_fine {
            self.moments()
                .respect_lowered_limit(&self.space.layout.groups[0].patterns.assignments)?;
        }
        let mut mask = Rc::new(RandomPoly::one());
        if self.design.is_restricted() {
            self.given = Some(Ok(Rc::clone(&mask)));
            let restricted = self.narrow_to_given().and_then(|()| self.restricted(open));
            // Moments inside `given` are over the whole design, and must not be remembered for outside.
            self.memo.forget_design();
            mask = restricted?;
        }
        Ok(mask)
    }

    fn give_unknown_probabilities(
        &mut self,
        layout: &mut Layout,
        OpenPlan {
            chances, weights, ..
        }: &OpenPlan,
    ) -> Evaluated<()> {
        if weights.iter().any(|weight| !weight.is_known()) {
            let scale = self
                .inverse(&Scalar::total(weights, &self.meter)?, true)?
                .ok_or(Beyond::Algebra)?;
            layout.reweigh(|_, _, pattern| Ok(weights[pattern].product(&scale, &self.meter)?))?;
        }
        if chances.is_empty() {
            return Ok(());
        }
        let mut of_cohort = vec![&chances[0]; layout.cohorts.len()];
        layout
            .member_of
            .iter()
            .zip(chances)
            .for_each(|(&member, own)| of_cohort[layout.cohort_of[member]] = own);
        layout.reweigh(|layout, group, pattern| {
            let mut probability = Scalar::ONE;
            for cohort in layout.groups[group].cohorts.clone() {
                let counts = layout.counts(cohort, pattern);
                probability = probability.scaled(&multinomial(counts).into());
                for chance in of_cohort[cohort]
                    .iter()
                    .zip(counts)
                    .flat_map(|(chance, &count)| std::iter::repeat_n(chance, count))
                {
                    probability = probability.product(chance, &self.meter)?;
                }
            }
            Ok(probability)
        })
    }

    /// The weight, unless the plan already has it, times the indicator of `given`.
    fn restricted(
        &mut self,
        OpenPlan { plan, weights, .. }: &OpenPlan,
    ) -> Evaluated<Rc<RandomPoly>> {
        let mut mask = Rc::new(RandomPoly::one());
        let weight = self.design.weight().filter(|_| weights.is_empty());
        for formula in weight.into_iter().chain(&self.design.given) {
            self.given = Some(Ok(Rc::clone(&mask)));
            let factor = self.guarded(formula)?;
            let is_weight = formula.ty == Type::Number;
            // A positive weight that is the same on every assignment changes no probability.
            if let Lowered::Fixed(weight @ Scalar::Unknown(_)) = &factor
                && is_weight
                && let Statement::Settled(true) = self.statement(weight, Relation::Greater)?
            {
                continue;
            }
            let facts = self.space.facts(&factor.poly());
            if facts.symbolic {
                return Err(Beyond::Algebra.into());
            }
            if facts.opaque
                && !formula.has(Traits::MEMBERS)
                && plan.count() > WORTH_WALKING.into()
                && self.has_grain_for_counts(plan)
            {
                return Err(Beyond::Grain.into());
            }
            let total = self
                .means(&mask, factor.hazards(), vec![factor.poly().into_owned()])?
                .remove(0);
            if is_weight && !self.space.is_plainly_not_negative(&factor.poly()) {
                let is_negative = self.test(Relation::Less, &factor)?;
                if !self.moments().of_one(&is_negative.poly())?.is_zero() {
                    return Err(Stop::negative_weight(formula));
                }
            }
            if self.vanishes(&total)? {
                return Err(if is_weight {
                    Stop::no_weight(formula)
                } else {
                    Stop::nothing_given()
                });
            }
            mask = self
                .space
                .product(&mask, &factor.poly(), &self.meter)?
                .into();
        }
        Ok(mask)
    }

    /// Whether a later grain has few enough patterns, in which every block's arm sizes are plain numbers.
    fn has_grain_for_counts(&self, plan: &Plan) -> bool {
        let later = Grain::worth_trying(self.table, self.design)
            .into_iter()
            .skip_while(|&grain| grain != self.grain)
            .skip(1);
        later
            .filter(|&grain| grain != Grain::Each)
            .any(|grain| Layout::new(self.table, plan, grain, &self.meter).is_ok())
    }

    /// The indicator of the assignments that the design can make.
    pub(super) fn possible(&mut self) -> Evaluated<RandomPoly> {
        let mask = RandomPoly::clone(&*self.prepare()?);
        match self.design.weight() {
            Some(_) => Ok(self
                .test(Relation::Unequal, &Lowered::new(mask, Vec::new()))?
                .poly()
                .into_owned()),
            None => Ok(mask),
        }
    }

    /// Lays out only the assignments that the weight and `given` leave.
    ///
    /// An assignment's code is 1 plus the number whose digits in base r are its members' arms. The
    /// values of the code times the indicator of being possible, other than 0, are then those assignments.
    fn list_given(&mut self, open: &OpenPlan) -> Evaluated<Rc<RandomPoly>> {
        let mask = self.lay_out_plan(open)?;
        self.given = Some(Ok(Rc::clone(&mask)));
        let (possible, members, arms) = (
            self.possible()?,
            self.space.layout.cohort_of.len(),
            open.plan.arms,
        );
        let most = self.space.layout.most_listed(&self.meter);
        if self.moments().of_one(&possible)?.known()? * &self.space.layout.assignments().into()
            > most.into()
        {
            return Err(Beyond::Grain.into());
        }
        let mut code = RandomPoly::one();
        for (member, arm) in (0..members).cartesian_product(1..arms) {
            let digit = &Exact::from(arms).pow(member as u32) * &arm.into();
            code = code.plus(&self.space.assigned(member, arm).scaled(&digit.into()));
        }
        let code = self.space.closed(&code);
        let codes = self.space.product(&possible, &code, &self.meter)?;
        let mut points = self.moments().distribution(&codes)?.points;
        points.retain(|(code, _)| !code.is_zero());
        if points.len() > most {
            return Err(Beyond::Grain.into());
        }
        let decoded = |(code, weight): (Exact, BigUint)| {
            let shifted = std::iter::successors(Some(code.parts().0 - 1), |rest| Some(rest / arms));
            let own = shifted
                .filter_map(|rest: BigInt| (rest % arms).to_usize())
                .take(members)
                .collect_vec();
            let mut weight = Exact::from(weight);
            if self.design.weight().is_some() {
                let assignment = self
                    .space
                    .layout
                    .member_of
                    .iter()
                    .map(|&member| own[member])
                    .collect_vec();
                weight = &weight * &self.space.value_at(&mask, &assignment)?;
            }
            Evaluated::Ok((own, weight))
        };
        self.space = Space::new(
            self.space
                .layout
                .listed(points.into_iter().map(decoded).try_collect()?)?,
        );
        self.options.progress.record(Method::Listing);
        Ok(Rc::new(RandomPoly::one()))
    }
}
