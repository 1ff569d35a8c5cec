//! The distribution of a sum: member by member within a group, then group by group.
//!
//! Equal partial sums are merged at every step, so the work follows the number of distinct values
//! and not the number of assignments.

mod histogram;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use self::histogram::{Dense, Histogram, Shifted, Sparse};
use super::space::{Atom, Frequencies, RandomPoly, Reach, Workspace};
use super::walk::Walk;
use crate::algebra::Exact;
use crate::budget::{Limit, caps};
use crate::design::multinomial;
use crate::evaluation::{Evaluated, Options, Stop};

/// A group is walked for its part of a sum only up to this size, if the whole can be walked instead.
const WALKED_PART: u64 = 1_000_000;

/// What a convolution may spend on each stage. It gives way to the walk, or a refusal, beyond that.
#[derive(Debug, Clone, Copy)]
struct Budget {
    /// Additions of one machine word, for a dense histogram.
    words: u64,
    /// Updates of one entry, for a sparse histogram.
    entries: u64,
}

impl Budget {
    /// Whether dense histograms fit, given the words that they add and the most that they hold.
    fn allows_dense(self, span: &BigInt, estimate: impl FnOnce(u128) -> (u128, u128)) -> bool {
        span.to_u128()
            .filter(|&span| span < 4 * caps::SUPPORT as u128)
            .is_some_and(|span| {
                let (added, held) = estimate(span + 1);
                added <= self.words.into()
                    && held.saturating_mul(2 * 8) <= caps::CONVOLUTION_BYTES.into()
            })
    }
}

fn words(number_bits: u64) -> u128 {
    number_bits.div_ceil(64).into()
}

/// Finds the distributions of sums.
#[derive(Clone, Copy)]
pub struct Convolution<'a>(pub Workspace<'a>);

impl<'a> std::ops::Deref for Convolution<'a> {
    type Target = Workspace<'a>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Convolution<'_> {
    /// Whether the variable is a sum over several groups, or is linear within one.
    pub fn can_convolve(self, variable: u32) -> bool {
        let reach = self.space.facts_of(&[variable]).reach;
        match (self.space.atom(variable), reach) {
            (Some(Atom::Opaque(..)), _) => false,
            (_, Reach::Group(group)) => self.is_linear_in(group, &self.contents(variable)),
            _ => true,
        }
    }

    fn contents(self, variable: u32) -> RandomPoly {
        match self.space.atom(variable) {
            Some(Atom::Sum(poly)) => poly.clone(),
            _ => RandomPoly::variable(variable),
        }
    }

    fn is_linear_in(self, group: usize, part: &RandomPoly) -> bool {
        self.space.layout.groups[group].cohorts.len() == 1
            && part
                .terms()
                .iter()
                .all(|(monomial, _)| self.space.is_linear(monomial))
    }

    /// `None` if it would not fit, or would cost more than walking this many assignments.
    pub fn convolved(self, variable: u32, walkable: Option<u64>) -> Evaluated<Option<Frequencies>> {
        let most_entries = self.meter.allowed() / 10;
        let budget = match walkable {
            Some(count) => Budget {
                words: count.min(self.meter.left_in_all()).saturating_add(20_000),
                entries: (count / 500 + 200).min(most_entries),
            },
            None => Budget {
                words: (self.options.assignment_limit().max(caps::ASSIGNMENTS))
                    .min(self.meter.left_in_all())
                    .saturating_mul(10),
                entries: most_entries,
            },
        };
        let parts = self
            .parts(self.contents(variable).into_terms())
            .into_iter()
            .collect_vec();
        let own = self.in_parallel(&parts, |this, (group, part)| {
            let polys = std::slice::from_ref(part);
            let patterns = &this.space.layout.groups[*group].patterns;
            if part
                .variables()
                .any(|variable| !matches!(this.space.atom(variable), Some(Atom::ByPattern { .. })))
            {
                this.respect_lowered_limit(&patterns.assignments)?;
            }
            if Convolution(this).is_linear_in(*group, part)
                && let Some(distribution) = Convolution(this).linear_part(*group, part, budget)?
            {
                return Ok(distribution);
            }
            let walk = Walk::new(this.space, this.options, polys);
            let most = if walkable.is_some() {
                WALKED_PART
            } else {
                10 * caps::SUPPORT as u64
            };
            if parts.len() == 1 || walk.count > most.into() {
                return Err(Limit::Support.into());
            }
            walk.distribution(this.meter)
        });
        match own {
            Ok(own) => Ok(of_independent(own, budget, self.options)),
            Err(Stop::Limit(limit)) if *limit == Limit::Support => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    fn linear_part(
        self,
        group: usize,
        part: &RandomPoly,
        budget: Budget,
    ) -> Evaluated<Option<Frequencies>> {
        let (layout, mut points) = (&self.space.layout, Vec::new());
        let (patterns, cohort) = (
            &layout.groups[group].patterns.list,
            &layout.cohorts[layout.groups[group].cohorts.start],
        );
        let budget = Budget {
            words: budget.words / patterns.len() as u64,
            entries: budget.entries / patterns.len() as u64,
        };
        for (index, pattern) in patterns.iter().enumerate() {
            self.meter
                .charge((cohort.members.len() * layout.arms) as u64)?;
            let mut constant = Exact::ZERO;
            let mut weights = vec![vec![Exact::ZERO; layout.arms]; cohort.members.len()];
            for (monomial, coefficient) in part.terms() {
                let (mut factor, mut varying) = (coefficient.known()?.clone(), None);
                for &variable in monomial {
                    match self.space.atom(variable) {
                        Some(Atom::ByPattern { values, .. }) => factor = &factor * &values[index],
                        _ => varying = Some(variable),
                    }
                }
                let Some(variable) = varying else {
                    constant = &constant + &factor;
                    continue;
                };
                for (member, arm, weight) in self.space.weights_of(variable) {
                    let entry = &mut weights[member - cohort.members.start][arm];
                    *entry = &*entry + &(&factor * &weight);
                }
            }
            let Some(own) = of_cohort(constant, weights, &pattern.counts, budget) else {
                return Ok(None);
            };
            points.extend(
                own.into_iter()
                    .map(|(value, count)| (value, count * &pattern.weight)),
            );
            if points.len() > 4 * caps::SUPPORT {
                return Ok(None);
            }
        }
        Ok(Some(Frequencies::new(points)))
    }
}

/// How often each value of `constant + Σ weights[k][arm of k]` occurs, among assignments with these counts.
fn of_cohort(
    mut constant: Exact,
    mut weights: Vec<Vec<Exact>>,
    counts: &[usize],
    budget: Budget,
) -> Option<Vec<(Exact, BigUint)>> {
    // What a member gets in every arm, or an arm from every member, is constant. Taking both out
    // leaves small weights with a large common step.
    for own in &mut weights {
        let base = own[0].clone();
        own.iter_mut().for_each(|weight| *weight = &*weight - &base);
        constant = &constant + &base;
    }
    for (arm, &count) in counts.iter().enumerate() {
        let least = weights.iter().map(|own| &own[arm]).min()?.clone();
        weights.iter_mut().for_each(|own| {
            own[arm] = if count == 0 {
                Exact::ZERO
            } else {
                &own[arm] - &least
            }
        });
        constant = &constant + &(&least * &count.into());
    }
    let step = Exact::measure_of(weights.iter().flatten());
    let mut shifts = weights
        .iter()
        .map(|own| {
            own.iter()
                .map(|weight| (weight / &step).parts().0)
                .collect_vec()
        })
        .collect_vec();
    // In ascending order the partial sums stay narrow for longest.
    shifts.sort();
    let widest = |(arm, &count): (usize, &usize)| -> BigInt {
        shifts
            .iter()
            .map(|own| &own[arm])
            .sorted()
            .rev()
            .take(count)
            .sum()
    };
    let span: BigInt = counts.iter().enumerate().map(widest).sum();
    let states = counts
        .iter()
        .sorted()
        .rev()
        .skip(1)
        .fold(1u128, |states, &count| {
            states.saturating_mul(count as u128 + 1)
        });
    let estimate = |slots: u128| {
        let held = states.saturating_mul(slots * words(multinomial(counts).bits())) / 2;
        (
            held.saturating_mul(shifts.len() as u128) / 2
                + states.saturating_mul(200 * shifts.len() as u128) / 2,
            held,
        )
    };
    let sums = match budget.allows_dense(&span, estimate) {
        true => by_member::<Dense>(&shifts, counts, budget.entries),
        false => by_member::<Sparse>(&shifts, counts, budget.entries),
    };
    Some(
        sums?
            .into_iter()
            .map(|(sum, count)| (&constant + &(&step * &sum.into()), count))
            .collect(),
    )
}

fn by_member<H: Histogram>(
    shifts: &[Vec<BigInt>],
    counts: &[usize],
    mut entries: u64,
) -> Option<Vec<(BigInt, BigUint)>> {
    let once = BigUint::one();
    // The partial sums, by how many members each arm has so far.
    let mut layer = vec![(vec![0; counts.len()], H::only_zero())];
    for own in shifts {
        let mut sources: FxHashMap<Vec<usize>, Vec<Shifted<H>>> = FxHashMap::default();
        for (filled, histogram) in &layer {
            for arm in (0..counts.len()).filter(|&arm| filled[arm] < counts[arm]) {
                let mut filled = filled.clone();
                filled[arm] += 1;
                sources.entry(filled).or_default().push(Shifted {
                    of: histogram,
                    shift: &own[arm],
                    times: &once,
                });
            }
        }
        entries = entries.checked_sub(
            sources
                .values()
                .flatten()
                .map(|part| part.of.entries())
                .sum(),
        )?;
        let sources = sources.into_iter().collect_vec();
        layer = histogram::mix_each(sources);
    }
    layer.pop()?.1.into_points()
}

/// The distribution of a sum of independent values.
fn of_independent(
    mut parts: Vec<Frequencies>,
    budget: Budget,
    options: &Options,
) -> Option<Frequencies> {
    if parts.len() == 1 {
        return parts.pop();
    }
    let mut least = Exact::ZERO;
    for part in &mut parts {
        let own = part.points[0].0.clone();
        part.points
            .iter_mut()
            .for_each(|(value, _)| *value = &*value - &own);
        least = &least + &own;
    }
    let step = Exact::measure_of(
        parts
            .iter()
            .flat_map(|part| &part.points)
            .map(|(value, _)| value),
    );
    let whole = |(value, count): (Exact, BigUint)| ((&value / &step).parts().0, count);
    let mut parts = parts
        .into_iter()
        .map(|part| part.points.into_iter().map(whole).collect_vec())
        .collect_vec();
    let reach = |part: &[(BigInt, BigUint)]| part[part.len() - 1].0.clone();
    parts.sort_by_key(|part| reach(part));
    let estimate = |slots: u128| {
        let (mut added, mut so_far, mut bits) = (0u128, 1, 0);
        for part in &parts {
            let total: BigUint = part.iter().map(|(_, count)| count).sum();
            bits += total.bits();
            added = added
                .saturating_add(so_far * words(bits) * part.len() as u128 * words(total.bits()));
            so_far += reach(part).to_u128().unwrap_or(slots);
        }
        (added, slots * words(bits))
    };
    let sums = match budget.allows_dense(&parts.iter().map(|part| reach(part)).sum(), estimate) {
        true => by_part::<Dense>(&parts, budget.entries, options),
        false => by_part::<Sparse>(&parts, budget.entries, options),
    };
    Some(Frequencies::new(
        sums?
            .into_iter()
            .map(|(sum, count)| (&least + &(&step * &sum.into()), count))
            .collect(),
    ))
}

fn by_part<H: Histogram>(
    parts: &[Vec<(BigInt, BigUint)>],
    mut entries: u64,
    options: &Options,
) -> Option<Vec<(BigInt, BigUint)>> {
    // A step's cost grows about as the square of the number of parts already taken in.
    let progress = options
        .progress
        .convolution
        .begin((1..=parts.len() as u64).map(|done| done * done).sum());
    let mut sum = H::only_zero();
    for (done, part) in (1u64..).zip(parts) {
        entries = entries.checked_sub(sum.entries().saturating_mul(part.len() as u64))?;
        sum = H::mix(
            &part
                .iter()
                .map(|(shift, times)| Shifted {
                    of: &sum,
                    shift,
                    times,
                })
                .collect_vec(),
        );
        progress.advance(done * done);
    }
    sum.into_points()
}
