//! Where assumptions put the unknowns, and what that says of a polynomial's sign.

use std::cmp::Ordering;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::exact::Exact;
use super::poly::{Monomial, Poly};
use super::quadratic::{Least, least};
use super::quadric::Quadric;
use super::relation::Relation;
use super::signs::Signs;
use super::statement::Statement;
use super::subspace::Subspace;
use crate::budget::{Limit, Meter};

/// A subspace, and inequalities that hold in the part of it which is meant.
#[derive(Debug, Clone, PartialEq)]
pub struct Region {
    pub subspace: Subspace,
    /// Polynomials in the subspace's free unknowns, with their signs.
    facts: Vec<(Poly<Exact>, Signs)>,
}

/// One end of the interval that a variable lies in.
#[derive(Debug, Clone)]
struct End {
    at: Exact,
    is_strict: bool,
}

#[derive(Debug, Clone, Default)]
struct Interval {
    lower: Option<End>,
    upper: Option<End>,
}

impl Region {
    pub fn whole(dimension: usize) -> Self {
        Self {
            subspace: Subspace::whole(dimension),
            facts: Vec::new(),
        }
    }

    pub fn has_facts(&self) -> bool {
        !self.facts.is_empty()
    }

    /// Records a comparison that holds throughout. Any other statement is let go, which only widens the region.
    pub fn learn(&mut self, statement: &Statement, meter: &Meter) -> Result<(), Limit> {
        if let Statement::Sign(poly, relation) = statement {
            self.facts
                .push((self.subspace.restricted(poly, meter)?, Signs::of(*relation)));
        }
        Ok(())
    }

    pub fn narrow_to(&mut self, subspace: Subspace, meter: &Meter) -> Result<(), Limit> {
        for (fact, _) in &mut self.facts {
            *fact = subspace.restricted(fact, meter)?;
        }
        self.subspace = subspace;
        Ok(())
    }

    /// The signs of a polynomial in the free unknowns.
    pub fn signs_of(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<Signs, Limit> {
        if let Some(constant) = poly.as_constant() {
            return Ok(Signs::only(constant.sign()));
        }
        meter.charge(poly.weight() * (1 + self.facts.len() as u64))?;
        let mut signs = self.by_terms(poly, false, meter)?;
        if !signs.excludes_zero() {
            signs = signs.intersection(self.by_terms(poly, true, meter)?);
        }
        for (fact, known) in self.facts.iter().filter(|(fact, _)| fact.degree() > 0) {
            if signs.excludes_zero() && signs != Signs::of(Relation::Unequal) {
                return Ok(signs);
            }
            if let Some((factor, constant)) = poly.as_multiple_plus_constant(fact) {
                signs = signs.intersection(
                    known
                        .times(Signs::only(factor.sign()))
                        .plus(Signs::only(constant.sign())),
                );
            } else if let Some(quotient) = poly.divided_by(fact, meter)? {
                return Ok(signs.intersection(known.times(self.signs_of(&quotient, meter)?)));
            }
        }
        if poly.degree() == 2 && !signs.excludes_zero() {
            for side in [Ordering::Greater, Ordering::Less] {
                let turned = poly.scaled(&Exact::from(side as i64));
                if let Least::Attained { value, .. } =
                    least(&turned, self.subspace.dimension(), meter)?
                {
                    let at_least_value =
                        Signs::of(Relation::AtLeast).plus(Signs::only(value.sign()));
                    signs = signs.intersection(at_least_value.times(Signs::only(side)));
                }
            }
        }
        Ok(signs)
    }

    pub fn contains(&self, point: &[Exact]) -> bool {
        let has_sign = |(fact, signs): &(Poly<Exact>, Signs)| signs.has(fact.at(point).sign());
        self.subspace.projected(point) == point && self.facts.iter().all(has_sign)
    }

    /// The tightest ends that the facts on one variable alone give it.
    fn interval(&self, variable: u32) -> Interval {
        let mut interval = Interval::default();
        for (fact, signs) in &self.facts {
            let Some((slope, constant)) = fact.as_multiple_plus_constant(&Poly::variable(variable))
            else {
                continue;
            };
            let (at, side) = (
                -&(&constant / &slope),
                signs.times(Signs::only(slope.sign())),
            );
            let end = End {
                at,
                is_strict: side.excludes_zero(),
            };
            if side.decides(Relation::AtLeast) == Some(true) {
                interval.lower = interval
                    .lower
                    .into_iter()
                    .chain([end])
                    .max_by_key(|end| (end.at.clone(), end.is_strict));
            } else if side.decides(Relation::AtMost) == Some(true) {
                interval.upper = interval
                    .upper
                    .into_iter()
                    .chain([end])
                    .min_by_key(|end| (end.at.clone(), !end.is_strict));
            }
        }
        interval
    }

    /// Writes each variable as its distance from an end of its interval, and adds up the terms' signs.
    ///
    /// With `uses_both_ends`, x between a and b becomes (a·s + b·t) / (s + t), where s and t are its
    /// distances from b and from a. Clearing the positive s + t leaves the sign as it is.
    fn by_terms(
        &self,
        poly: &Poly<Exact>,
        uses_both_ends: bool,
        meter: &Meter,
    ) -> Result<Signs, Limit> {
        let (mut poly, mut signs) = (poly.clone(), FxHashMap::default());
        let distance = |end: &End| {
            Signs::of(if end.is_strict {
                Relation::Greater
            } else {
                Relation::AtLeast
            })
        };
        for variable in poly.variables().sorted().dedup().collect_vec() {
            let (own, partner) = (
                Poly::variable(variable),
                variable + self.subspace.dimension() as u32,
            );
            let (top, bottom) = match self.interval(variable) {
                Interval {
                    lower: Some(lower),
                    upper: Some(upper),
                } if uses_both_ends && lower.at < upper.at => {
                    signs.extend([(variable, distance(&lower)), (partner, distance(&upper))]);
                    let other = Poly::variable(partner);
                    (
                        other.scaled(&lower.at).plus(&own.scaled(&upper.at)),
                        other.plus(&own),
                    )
                }
                Interval {
                    lower: Some(end), ..
                } => {
                    signs.insert(variable, distance(&end));
                    (Poly::constant(end.at).plus(&own), Poly::one())
                }
                Interval {
                    upper: Some(end), ..
                } => {
                    signs.insert(variable, distance(&end));
                    (Poly::constant(end.at).minus(&own), Poly::one())
                }
                Interval { .. } => continue,
            };
            if top != own {
                poly = poly.with_ratio_for(variable, &top, &bottom, meter)?.0;
            }
        }
        let of_term = |(monomial, coefficient): &(Monomial, Exact)| {
            let powers = monomial.iter().dedup_with_count();
            powers.fold(
                Signs::only(coefficient.sign()),
                |product, (exponent, variable)| {
                    product.times(signs.get(variable).unwrap_or(&Signs::ANY).pow(exponent))
                },
            )
        };
        Ok(poly
            .terms()
            .iter()
            .map(of_term)
            .fold(Signs::only(Ordering::Equal), Signs::plus))
    }

    /// A point near this one that is in the subspace, and keeps each variable to its interval.
    pub fn moved(&self, point: &[Exact]) -> Vec<Exact> {
        let mut point = point.to_vec();
        for variable in self
            .facts
            .iter()
            .flat_map(|(fact, _)| fact.variables())
            .unique()
        {
            let (value, Interval { lower, upper }) =
                (&mut point[variable as usize], self.interval(variable));
            let is_beyond = |end: &Option<End>, side: Ordering| {
                end.as_ref().is_some_and(|end| {
                    (*value).cmp(&end.at) == side || (end.is_strict && *value == end.at)
                })
            };
            if is_beyond(&lower, Ordering::Less) || is_beyond(&upper, Ordering::Greater) {
                let step = &value.abs() + &Exact::ONE;
                *value = match (lower, upper) {
                    (Some(lower), Some(upper)) => {
                        let (near, far) = if value.sign().is_gt() {
                            (upper.at, lower.at)
                        } else {
                            (lower.at, upper.at)
                        };
                        &near + &(&(&far - &near) / &(&step + &Exact::ONE))
                    }
                    (Some(lower), None) => &lower.at + &step,
                    (_, upper) => &upper.map_or(Exact::ZERO, |upper| upper.at) - &step,
                };
            }
        }
        self.subspace.projected(&point)
    }

    /// These points [moved](Self::moved) into the region, and onto a quadratic equation if it has one.
    pub fn all_moved<'p>(&self, points: impl Iterator<Item = &'p Vec<Exact>>) -> Vec<Vec<Exact>> {
        let mut equations =
            (self.facts.iter()).filter(|(_, signs)| *signs == Signs::of(Relation::Equal));
        let quadric = equations.find_map(|(fact, _)| Quadric::new(fact, self.subspace.dimension()));
        let moved = points.map(|point| self.moved(point));
        let Some(quadric) = quadric else {
            return moved.collect();
        };
        // The line to a point often leaves the region before it meets the quadric again, and that to a smaller one may not.
        let scales = [1i64, 4, 16].map(|divisor| Exact::from(divisor).recip());
        let scaled = moved
            .cartesian_product(scales)
            .map(|(point, scale)| point.iter().map(|value| value * &scale).collect_vec());
        let met = scaled.map(|point| self.subspace.projected(&quadric.towards(&point)));
        met.filter(|point| self.contains(point)).collect()
    }

    /// A few points of different kinds, moved into the region as far as that is easy.
    pub fn samples(&self) -> impl Iterator<Item = Vec<Exact>> {
        let dimension = self.subspace.dimension() as i64;
        /// A coordinate, as a numerator and a denominator, from its place and their number.
        type Coordinate = fn(i64, i64) -> (i64, i64);
        let kinds: [Coordinate; 6] = [
            |place, _| (place * place + 1, 1),
            |_, _| (1, 1),
            |_, all| (1, 2 * all),
            |place, all| (all - place, all * all),
            |place, _| (-place - 1, 1),
            |_, _| (0, 1),
        ];
        kinds.into_iter().map(move |kind| {
            let ratios = (0..dimension).map(|place| kind(place, dimension));
            self.moved(
                &ratios
                    .map(|(top, bottom)| &Exact::from(top) / &bottom.into())
                    .collect_vec(),
            )
        })
    }
}
