//! Keeping lowered polynomials small: sums of indicators become totals, and sums get brackets.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::atoms::{Atom, Function, RandomPoly, Reach, Space};
use super::tabulate::Cases;
use super::whole::measure_within;
use crate::algebra::{Exact, Monomial, Scalar, merged};
use crate::budget::Meter;
use crate::evaluation::{Beyond, Evaluated};

/// Within one group, a sum of more terms than this is bracketed even if it is not linear.
const OPEN_TERMS: usize = 8;
/// A product of more terms than this is left in brackets, and so to the walk.
pub const PRODUCT_TERMS: usize = 20_000;

impl Space {
    /// The indicator that a member gets an arm.
    pub fn assigned(&mut self, member: usize, arm: usize) -> RandomPoly {
        let cohort = self.layout.cohort_of[member];
        if self.layout.is_fine && self.layout.cohorts[cohort].members.len() == 1 {
            return self.total(cohort, arm, vec![(member, Scalar::ONE)]);
        }
        if self.layout.is_narrowed() {
            let values = (0..self.layout.arms).map(|other| (other == arm).into());
            return self.with_values(Cases::Arms(member), values.collect());
        }
        RandomPoly::variable(self.indicator(member, arm))
    }

    /// A factor to divide a list by, so that lists which are multiples of each other become equal.
    /// Numbers become coprime integers, unless there is no room for that. The first must not be zero.
    fn scale_of<'a>(&mut self, list: impl Iterator<Item = &'a Scalar> + Clone) -> Exact {
        let mut leading = list.map(|scalar| match scalar {
            Scalar::Known(number) => number,
            Scalar::Unknown(poly) => &poly.terms()[0].1,
        });
        match measure_within(leading.clone(), &mut self.room_to_scale) {
            Ok(measure) if leading.next().is_some_and(|first| first.sign().is_lt()) => -&measure,
            Ok(measure) => measure,
            Err(_) => Exact::ONE,
        }
    }

    /// `weights` are in order of member, and none is zero.
    fn total(
        &mut self,
        cohort: usize,
        arm: usize,
        mut weights: Vec<(usize, Scalar)>,
    ) -> RandomPoly {
        let (group, size) = (
            self.layout.cohorts[cohort].group,
            self.layout.cohorts[cohort].members.len(),
        );
        let is_count =
            weights.len() == size && weights.iter().map(|(_, weight)| weight).all_equal();
        if is_count && (size > 1 || self.layout.is_fine) {
            let patterns = 0..self.layout.groups[group].patterns.list.len();
            let counts = patterns
                .map(|pattern| self.layout.counts(cohort, pattern)[arm].into())
                .collect();
            return self
                .with_values(Cases::Patterns(group), counts)
                .scaled(&weights[0].1);
        }
        let scale = self.scale_of(weights.iter().map(|(_, weight)| weight));
        let inverse = scale.recip();
        weights
            .iter_mut()
            .for_each(|(_, weight)| *weight = weight.scaled(&inverse));
        RandomPoly::term(
            &[self.intern(Atom::Total {
                cohort,
                arm,
                weights,
            })],
            scale.into(),
        )
    }

    /// The same polynomial, with terms that differ only in one indicator joined into totals.
    pub fn gathered(&mut self, poly: RandomPoly) -> RandomPoly {
        let members = || {
            poly.variables()
                .filter_map(|variable| self.as_indicator(variable))
                .map(|(member, _)| member)
        };
        if members().all_equal() {
            return poly;
        }
        // Of several indicators in a term, the one that the sum runs over is the rarest.
        let mut occurrences: FxHashMap<usize, usize> = FxHashMap::default();
        if poly.terms().iter().any(|(monomial, _)| {
            monomial
                .get(1)
                .is_some_and(|&second| self.as_indicator(second).is_some())
        }) {
            members().for_each(|member| *occurrences.entry(member).or_default() += 1);
        }
        let (mut kept, mut summands) = (Vec::new(), Vec::new());
        for (mut monomial, weight) in poly.into_terms() {
            let indicators = monomial
                .iter()
                .map_while(|&variable| self.as_indicator(variable))
                .enumerate();
            match indicators.min_by_key(|(_, (member, _))| occurrences.get(member)) {
                Some((place, (member, arm))) => {
                    monomial.remove(place);
                    summands.push((
                        (monomial, self.layout.cohort_of[member], arm),
                        member,
                        weight,
                    ));
                }
                None => kept.push((monomial, weight)),
            }
        }
        summands.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
        for run in summands.chunk_by(|a, b| a.0 == b.0) {
            let (rest, cohort, arm) = &run[0].0;
            let total = self.total(
                *cohort,
                *arm,
                run.iter()
                    .map(|(_, member, weight)| (*member, weight.clone()))
                    .collect(),
            );
            kept.extend(
                total
                    .into_terms()
                    .into_iter()
                    .map(|(monomial, scale)| (merged(&monomial, rest), scale)),
            );
        }
        RandomPoly::from_terms(kept)
    }

    /// Whether a monomial is a total or an indicator, or 1, times numbers that the pattern fixes.
    pub fn is_linear(&self, monomial: &[u32]) -> bool {
        let mut varying = monomial
            .iter()
            .map(|&variable| self.atom(variable))
            .filter(|atom| !matches!(atom, Some(Atom::ByPattern { .. })));
        matches!(
            (varying.next(), varying.next()),
            (None | Some(None | Some(Atom::Total { .. })), None)
        )
    }

    /// The same polynomial with its sum over groups as one atom, so that powers of it stay short.
    pub fn bracketed(&mut self, poly: &RandomPoly) -> RandomPoly {
        if poly.terms().len() < 2 {
            return poly.clone();
        }
        if let Some(cases @ Cases::Patterns(_)) = self.cases_of(&[poly]) {
            return self.with_values(cases, self.in_each_case(poly, cases));
        }
        let is_local = |monomial: &Monomial| {
            matches!(self.facts_of(monomial).reach, Reach::Group(_))
                && self.as_indicator(monomial[0]).is_none()
        };
        let (mut inside, mut outside): (Vec<_>, Vec<_>) = poly
            .terms()
            .iter()
            .cloned()
            .partition(|(monomial, _)| is_local(monomial));
        let one_group = inside
            .iter()
            .map(|(monomial, _)| self.facts_of(monomial).reach)
            .all_equal();
        if one_group
            && inside
                .iter()
                .filter(|(monomial, _)| !self.is_linear(monomial))
                .count()
                <= OPEN_TERMS
        {
            outside.extend(inside.extract_if(.., |(monomial, _)| !self.is_linear(monomial)));
        }
        if inside.len() < 2 {
            return poly.clone();
        }
        let scale = self.scale_of(inside.iter().map(|(_, coefficient)| coefficient));
        let sum = self.intern(Atom::Sum(
            RandomPoly::from_terms(inside).scaled(&scale.recip().into()),
        ));
        outside.push((Monomial::from_slice(&[sum]), scale.into()));
        RandomPoly::from_terms(outside)
    }

    pub fn product(
        &mut self,
        a: &RandomPoly,
        b: &RandomPoly,
        meter: &Meter,
    ) -> Evaluated<RandomPoly> {
        let (a_reach, b_reach) = (self.facts(a).reach, self.facts(b).reach);
        // Dividing a block's sum by its count leaves it a sum of linear terms.
        let scales = |factor: &RandomPoly| {
            a_reach == b_reach
                && matches!(self.cases_of(&[factor]), Some(Cases::Patterns(_)))
                && factor.terms().len() == 1
        };
        if a_reach == Reach::Nothing || b_reach == Reach::Nothing || scales(a) || scales(b) {
            return self.expanded(a, b, meter);
        }
        meter.charge(a.weight() + b.weight())?;
        let (mut a, mut b) = (self.bracketed(a), self.bracketed(b));
        if a.terms().len() * b.terms().len() > PRODUCT_TERMS {
            for factor in [&mut a, &mut b] {
                if factor.terms().len() > 1 && !self.facts(factor).symbolic {
                    *factor = self.opaque(Function::Identity, &[factor])?;
                }
            }
        }
        self.expanded(&a, &b, meter)
    }

    pub fn opaque(&mut self, function: Function, args: &[&RandomPoly]) -> Evaluated<RandomPoly> {
        if args.iter().any(|arg| self.facts(arg).symbolic) {
            return Err(Beyond::Algebra.into());
        }
        let args = args.iter().map(|&arg| self.closed(arg)).collect_vec();
        let constants: Option<Vec<Exact>> = args
            .iter()
            .map(|arg| arg.as_constant()?.known().ok().cloned())
            .collect();
        Ok(match constants {
            Some(constants) => RandomPoly::constant(function.of(&constants)?.into()),
            None => {
                let atom = RandomPoly::variable(self.intern(Atom::Opaque(function, args)));
                self.constant_in_its_group(&atom)
                    .map_or(atom, |value| RandomPoly::constant(value.into()))
            }
        })
    }

    /// The most compact form, for a polynomial that no enclosing sum will look into.
    pub fn closed(&mut self, poly: &RandomPoly) -> RandomPoly {
        let gathered = self.gathered(poly.clone());
        self.bracketed(&gathered)
    }
}
