//! The mean of a lowered polynomial, group by group.
//!
//! Groups are independent, so the work is the sum of their sizes and not the product.

mod opaque;
mod tally;

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;

use super::space::{Atom, Parts, RandomPoly, Reach, Terms, Workspace};
use crate::algebra::{Coefficient, Exact, Monomial, Poly, Scalar};
use crate::budget::Limit;
use crate::design::multinomial;
use crate::evaluation::Evaluated;

/// Tallying grows quickly with the degree. Above this, a group with few assignments is walked.
const TALLIED_DEGREE: usize = 10;
const FEW_ASSIGNMENTS: u32 = 1_000_000;

/// Finds means and distributions of polynomials on a space.
#[derive(Clone, Copy)]
pub struct Moments<'a>(pub Workspace<'a>);

impl<'a> std::ops::Deref for Moments<'a> {
    type Target = Workspace<'a>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Moments<'_> {
    pub fn of_one(self, poly: &RandomPoly) -> Evaluated<Scalar> {
        Ok(self.of_each(std::slice::from_ref(poly))?.remove(0))
    }

    pub fn of_each(self, polys: &[RandomPoly]) -> Evaluated<Vec<Scalar>> {
        // Opaque terms of the same reach share one pass over its assignments.
        let mut opaque: BTreeMap<Reach, BTreeMap<usize, Terms>> = BTreeMap::new();
        let mut separable = vec![Terms::new(); polys.len()];
        for (index, poly) in polys.iter().enumerate() {
            for term in poly.terms() {
                let facts = self.space.facts_of(&term.0);
                if facts.entangled || (facts.opaque && facts.reach != Reach::Wide) {
                    opaque
                        .entry(facts.reach)
                        .or_default()
                        .entry(index)
                        .or_default()
                        .push(term.clone());
                } else {
                    separable[index].push(term.clone());
                }
            }
        }
        let mut means: Vec<Scalar> = separable
            .into_iter()
            .map(|terms| self.of_separable(terms))
            .try_collect()?;
        // The widest pass goes first, so that a job over the limit is refused before any other runs.
        let wide = opaque.remove(&Reach::Wide);
        for passes in [
            wide.into_iter().collect_vec(),
            opaque.into_values().collect(),
        ] {
            let results = self.in_parallel(&passes, |this, pass| {
                Moments(this).of_opaque(&pass.values().cloned().map(Poly::from_terms).collect_vec())
            })?;
            for (&index, mean) in passes
                .iter()
                .flat_map(BTreeMap::keys)
                .zip(results.into_iter().flatten())
            {
                means[index] = means[index].sum(&mean.into(), self.meter)?;
            }
        }
        Ok(means)
    }

    /// Each term is a product of sums over groups and of factors within one group.
    fn of_separable(self, terms: Terms) -> Evaluated<Scalar> {
        // Terms with the same wide sums and one local factor add up to one more sum over groups.
        let mut alike: BTreeMap<Monomial, Terms> = BTreeMap::new();
        let mut means = Vec::new();
        for (monomial, coefficient) in terms {
            let (wide, local): (Monomial, Monomial) = monomial
                .iter()
                .copied()
                .partition(|&variable| self.space.facts_of(&[variable]).reach == Reach::Wide);
            if let Reach::Group(_) = self.space.facts_of(&local).reach {
                alike.entry(wide).or_default().push((local, coefficient));
            } else {
                means.push(
                    self.of_product(self.sums_in(&wide), &local)?
                        .product(&coefficient, self.meter)?,
                );
            }
        }
        for (wide, locals) in alike {
            let mut sums = self.sums_in(&wide);
            sums.push((self.parts(locals), 1));
            means.push(self.of_product(sums, &[])?);
        }
        Ok(Scalar::total(&means, self.meter)?)
    }

    /// The wide sums of a monomial, each with its exponent.
    fn sums_in(self, wide: &[u32]) -> Vec<(Parts, usize)> {
        let parts = |variable: u32| {
            self.parts(
                self.space
                    .atom(variable)
                    .into_iter()
                    .flat_map(Atom::parts)
                    .flat_map(Poly::terms)
                    .cloned(),
            )
        };
        wide.iter()
            .dedup_with_count()
            .map(|(exponent, &variable)| (parts(variable), exponent))
            .collect()
    }

    /// The mean of a product of powers of sums over groups, and of local factors.
    ///
    /// It takes in one group at a time, keeping the joint moments of the partial sums up to those powers.
    fn of_product(self, sums: Vec<(Parts, usize)>, locals: &[u32]) -> Evaluated<Scalar> {
        let mut factors: BTreeMap<usize, Monomial> = sums
            .iter()
            .flat_map(|(parts, _)| parts.keys())
            .map(|&group| (group, Monomial::new()))
            .collect();
        for &variable in locals {
            if let Reach::Group(group) = self.space.facts_of(&[variable]).reach {
                factors.entry(group).or_default().push(variable);
            }
        }
        let size = sums.iter().fold(1u64, |size, (_, exponent)| {
            size.saturating_mul(*exponent as u64 + 1)
        });
        self.meter.charge(
            size.saturating_mul(size)
                .saturating_mul(1 + sums.len() as u64),
        )?;
        let orders = sums
            .iter()
            .map(|(_, exponent)| 0..=*exponent)
            .multi_cartesian_product()
            .collect_vec();
        let own_moments = self.in_parallel(
            &factors.into_iter().collect_vec(),
            |this, (group, factor)| {
                let moment = |order: &Vec<usize>| {
                    let mut product = Poly::term(factor, Scalar::ONE);
                    for ((parts, _), &exponent) in sums.iter().zip(order) {
                        for _ in 0..exponent {
                            product = this.space.expanded(
                                &product,
                                parts.get(group).unwrap_or(&Poly::ZERO),
                                this.meter,
                            )?;
                        }
                    }
                    Moments(this).within(*group, &product)
                };
                orders
                    .iter()
                    .map(moment)
                    .collect::<Evaluated<Vec<Scalar>>>()
            },
        )?;
        if let ([(_, 1)], []) = (sums.as_slice(), locals) {
            return Ok(Scalar::total(
                own_moments.iter().map(|own| &own[1]),
                self.meter,
            )?);
        }
        // Orders are numbered in mixed radix, so the number of a sum of two is the sum of theirs.
        let mut splits = Vec::new();
        for ((old, earlier), (new, added)) in orders
            .iter()
            .enumerate()
            .cartesian_product(orders.iter().enumerate())
        {
            if earlier
                .iter()
                .zip(added)
                .zip(&sums)
                .all(|((a, b), (_, exponent))| a + b <= *exponent)
            {
                let ways: BigUint = earlier
                    .iter()
                    .zip(added)
                    .map(|(&a, &b)| multinomial(&[a, b]))
                    .product();
                splits.push((old, new, Exact::from(ways)));
            }
        }
        let mut moments = vec![Scalar::ZERO; orders.len()];
        moments[0] = Scalar::ONE;
        for own in own_moments {
            let mut next = vec![Scalar::ZERO; orders.len()];
            for (old, new, ways) in &splits {
                let term = moments[*old].product(&own[*new].scaled(ways), self.meter)?;
                next[old + new] = next[old + new].sum(&term, self.meter)?;
            }
            moments = next;
        }
        Ok(moments.pop().unwrap_or(Scalar::ONE))
    }

    /// The mean of a polynomial that lies within one group.
    fn within(self, group: usize, poly: &RandomPoly) -> Evaluated<Scalar> {
        let assignments = &self.space.layout.groups[group].patterns.assignments;
        if self.space.degree(poly) > TALLIED_DEGREE
            && *assignments <= FEW_ASSIGNMENTS.into()
            && !self.space.facts(poly).symbolic
            && !self.space.layout.has_unknown_chances
        {
            return Ok(self.of_opaque(std::slice::from_ref(poly))?.remove(0).into());
        }
        let opened;
        let mut poly = poly;
        if poly
            .variables()
            .any(|variable| matches!(self.space.atom(variable), Some(Atom::Sum(_))))
        {
            opened = self.opened(poly)?;
            poly = &opened;
        }
        let (mut means, mut opaque) = (Vec::new(), Terms::new());
        for (monomial, coefficient) in poly.terms() {
            if monomial.is_empty() {
                means.push(coefficient.clone());
            } else if self.space.facts_of(monomial).opaque {
                opaque.push((monomial.clone(), coefficient.clone()));
            } else {
                means.push(
                    self.of_monomial(group, monomial)?
                        .product(coefficient, self.meter)?,
                );
            }
        }
        if !opaque.is_empty() {
            means.push(
                self.of_opaque(&[Poly::from_terms(opaque)])?
                    .remove(0)
                    .into(),
            );
        }
        Ok(Scalar::total(&means, self.meter)?)
    }

    /// The same polynomial with its bracketed sums multiplied out.
    fn opened(self, poly: &RandomPoly) -> Result<RandomPoly, Limit> {
        poly.substituted(self.meter, |variable| match self.space.atom(variable) {
            Some(Atom::Sum(inner)) => self.opened(inner),
            _ => Ok(Poly::variable(variable)),
        })
    }

    /// A sum over groups as each group's part, if it is no more than that.
    fn by_group(self, poly: &RandomPoly) -> Option<Parts> {
        let terms_of = |(monomial, coefficient): &(Monomial, Scalar)| match (
            self.space.facts_of(monomial).reach,
            monomial.as_slice(),
        ) {
            (Reach::Wide, &[variable]) => match self.space.atom(variable)? {
                Atom::Sum(inner) => Some(inner.scaled(coefficient).into_terms()),
                _ => None,
            },
            (Reach::Wide, _) => None,
            _ => Some(vec![(monomial.clone(), coefficient.clone())]),
        };
        let terms = poly.terms().iter().map(|term| terms_of(term).ok_or(()));
        terms
            .flatten_ok()
            .process_results(|terms| self.parts(terms))
            .ok()
    }

    /// The covariance of two sums over several groups; `None` if they are not such.
    ///
    /// Parts in different groups are independent, so only each group's own covariance counts.
    pub fn covariance_by_group(self, x: &RandomPoly, w: &RandomPoly) -> Option<Evaluated<Scalar>> {
        if self.space.facts(x).and(self.space.facts(w)).reach != Reach::Wide {
            return None;
        }
        let x_parts = self.by_group(x)?;
        let w_parts = if x == w {
            None
        } else {
            Some(self.by_group(w)?)
        };
        let w_parts = w_parts.as_ref().unwrap_or(&x_parts);
        let pairs = x_parts
            .iter()
            .filter_map(|(&group, x)| Some((group, x, w_parts.get(&group)?)));
        let own = self.in_parallel(&pairs.collect_vec(), |work, &(group, x, w)| {
            let this = Moments(work);
            let x_mean = this.within(group, x)?;
            let w_mean = if x == w {
                x_mean.clone()
            } else {
                this.within(group, w)?
            };
            let joint = this.within(group, &this.space.expanded(x, w, this.meter)?)?;
            Ok(joint.plus(&x_mean.product(&w_mean, this.meter)?.negated()))
        });
        Some(own.and_then(|own| Ok(Scalar::total(&own, self.meter)?)))
    }
}
