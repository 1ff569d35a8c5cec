//! The mean of a product of totals within one group, by counting assignments.
//!
//! Multiplied out, the product is a sum over choices of a member for each total. A choice counts in
//! the assignments that give its members their totals' arms. Members are interchangeable, so that
//! number depends only on how many distinct members each arm needs, and choices are tallied by that.

use std::cell::RefCell;
use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Moments;
use crate::algebra::{Coefficient, Exact, Scalar};
use crate::budget::{Limit, caps};
use crate::design::multinomial;
use crate::engine::space::{Atom, running_measures};
use crate::evaluation::{Evaluated, Method};

/// The means kept for each group: enough for every pair of arms, few enough to search in turn.
const KNOWN_MEANS: usize = 48;

/// How many distinct members must get each arm.
type Needs = SmallVec<[usize; 4]>;

/// A power of a total.
struct Factor<'a> {
    arm: usize,
    exponent: usize,
    weights: &'a [(usize, Scalar)],
}

/// What a monomial asks of one cohort.
#[derive(Default)]
struct Demand<'a> {
    /// The members whose indicators occur, with their arms.
    forced: SmallVec<[(usize, usize); 2]>,
    factors: SmallVec<[Factor<'a>; 2]>,
}

/// How to tally one product of powers, whatever the weights are.
///
/// A state is how many copies of each factor have their member, and how many members each arm needs.
struct Recipe {
    states: usize,
    /// The copies that one member can take: all of one arm.
    shares: Vec<Vec<usize>>,
    /// Later states come first, so that one pass in place uses each member once.
    moves: Vec<Move>,
    /// The states that need no member yet, with their copies.
    starts: Vec<(usize, Vec<usize>)>,
    /// The states in which every copy has its member, with the need of each arm in use.
    ends: Vec<(usize, Vec<(usize, usize)>)>,
}

/// What happens to a state when one more member takes a share of the copies.
struct Move {
    from: usize,
    to: usize,
    share: usize,
    /// The ways to choose which copies those are.
    ways: Exact,
}

/// Each factor's arm and exponent.
type Powers = SmallVec<[(usize, usize); 2]>;

thread_local! {
    static RECIPES: RefCell<FxHashMap<Powers, Rc<Recipe>>> = RefCell::default();
}

impl Recipe {
    fn new(factors: &[(usize, usize)]) -> Self {
        let arms = factors.iter().map(|&(arm, _)| arm).unique().collect_vec();
        let in_arm = |copies: &[usize], arm: usize| -> usize {
            copies
                .iter()
                .zip(factors)
                .filter(|(_, factor)| factor.0 == arm)
                .map(|(copies, _)| copies)
                .sum()
        };
        let all_copies = factors
            .iter()
            .map(|&(_, exponent)| 0..=exponent)
            .multi_cartesian_product()
            .collect_vec();
        let states = (all_copies.iter())
            .flat_map(|copies| {
                let needs = arms
                    .iter()
                    .map(|&arm| 0..=in_arm(copies, arm))
                    .multi_cartesian_product();
                needs.map(|needs| (copies.clone(), needs))
            })
            .collect_vec();
        let numbers: FxHashMap<_, usize> = states.iter().cloned().zip(0..).collect();
        let arm_of = |share: &[usize]| {
            (0..arms.len())
                .filter(|&arm| in_arm(share, arms[arm]) > 0)
                .exactly_one()
                .ok()
        };
        let shares = all_copies
            .iter()
            .filter_map(|share| Some((share.clone(), arm_of(share)?)))
            .collect_vec();
        let mut moves = Vec::new();
        for (from, (copies, needs)) in states.iter().enumerate().rev() {
            for (index, (share, arm)) in shares.iter().enumerate() {
                let mut next = (
                    copies.iter().zip(share).map(|(a, b)| a + b).collect_vec(),
                    needs.clone(),
                );
                next.1[*arm] += 1;
                if let Some(&to) = numbers.get(&next) {
                    let ways: BigUint = copies
                        .iter()
                        .zip(share)
                        .map(|(&a, &b)| multinomial(&[a, b]))
                        .product();
                    moves.push(Move {
                        from,
                        to,
                        share: index,
                        ways: ways.into(),
                    });
                }
            }
        }
        let numbered = || states.iter().enumerate();
        Self {
            states: states.len(),
            shares: shares.into_iter().map(|(share, _)| share).collect(),
            moves,
            starts: (numbered().filter(|(_, (_, needs))| needs.iter().all(|&need| need == 0)))
                .map(|(state, (copies, _))| (state, copies.clone()))
                .collect(),
            ends: (numbered().filter(|(_, (copies, _))| Some(copies) == all_copies.last()))
                .map(|(state, (_, needs))| {
                    (
                        state,
                        arms.iter().copied().zip(needs.iter().copied()).collect(),
                    )
                })
                .collect(),
        }
    }
}

impl<'a> Moments<'a> {
    /// The monomial holds only indicators, totals and numbers by pattern, all of this group.
    pub fn of_monomial(self, group: usize, monomial: &[u32]) -> Evaluated<Scalar> {
        let Some(known) = self.space.known_means.get(group) else {
            return self.tallied(group, monomial);
        };
        let known = || known.lock().expect("nothing panics while holding the lock");
        if let Some((_, mean)) = known().iter().find(|(other, _)| **other == *monomial) {
            self.meter.charge(2)?;
            return Ok(mean.clone());
        }
        let mean = self.tallied(group, monomial)?;
        if known().len() < KNOWN_MEANS {
            known().push((monomial.into(), mean.clone()));
        }
        Ok(mean)
    }

    fn tallied(self, group: usize, monomial: &[u32]) -> Evaluated<Scalar> {
        self.options.progress.record(Method::Moments);
        let layout = &self.space.layout;
        let patterns = &layout.groups[group].patterns;
        self.meter
            .charge(((4 + monomial.len()) * (2 + patterns.list.len())) as u64)?;
        let mut weights: SmallVec<[(usize, Scalar); 4]> = patterns
            .list
            .iter()
            .map(|pattern| pattern.probability.clone())
            .enumerate()
            .collect();
        let mut demands: SmallVec<[(usize, Demand); 1]> = SmallVec::new();
        for (exponent, &variable) in monomial.iter().dedup_with_count() {
            match (self.space.as_indicator(variable), self.space.atom(variable)) {
                (Some((member, arm)), _) => demand(&mut demands, layout.cohort_of[member])
                    .forced
                    .push((member, arm)),
                (
                    _,
                    Some(Atom::Total {
                        cohort,
                        arm,
                        weights,
                    }),
                ) => {
                    demand(&mut demands, *cohort).factors.push(Factor {
                        arm: *arm,
                        exponent,
                        weights,
                    });
                }
                (_, Some(Atom::ByPattern { values, .. })) => {
                    weights.iter_mut().for_each(|(pattern, weight)| {
                        *weight = weight.scaled(&values[*pattern].pow(exponent as u32))
                    });
                }
                _ => unreachable!("sums were opened and opaque terms set aside"),
            }
        }
        weights.retain(|(_, weight)| !weight.is_zero());
        if demands.iter().any(|(_, demand)| !demand.factors.is_empty()) {
            self.respect_lowered_limit(&patterns.assignments)?;
        }
        let tallies: SmallVec<[_; 1]> = demands
            .iter()
            .map(|(cohort, demand)| Ok((*cohort, self.tally(demand)?)))
            .collect::<Evaluated<_>>()?;
        self.over_patterns(&tallies, &weights)
    }

    /// Sums, over the patterns with these weights, the product of the cohorts' means.
    fn over_patterns(
        self,
        tallies: &[(usize, Vec<(Needs, Scalar)>)],
        weights: &[(usize, Scalar)],
    ) -> Evaluated<Scalar> {
        let Some(((cohort, tally), later)) = tallies.split_first() else {
            return Ok(weights
                .iter()
                .fold(Scalar::ZERO, |sum, (_, weight)| sum.plus(weight)));
        };
        let mut mean = Scalar::ZERO;
        for (needs, sum) in tally {
            self.meter.charge(
                weights
                    .iter()
                    .map(|(_, weight)| {
                        2 * weight.weight().pow(2) + needs.iter().sum::<usize>() as u64 / 4
                    })
                    .sum(),
            )?;
            let weights: SmallVec<[_; 4]> = (weights.iter())
                .map(|(pattern, weight)| {
                    (
                        *pattern,
                        weight.scaled(&share_meeting(
                            self.space.layout.counts(*cohort, *pattern),
                            needs,
                        )),
                    )
                })
                .filter(|(_, weight)| !weight.is_zero())
                .collect();
            if !weights.is_empty() {
                mean = mean.sum(
                    &self
                        .over_patterns(later, &weights)?
                        .product(sum, self.meter)?,
                    self.meter,
                )?;
            }
        }
        Ok(mean)
    }

    /// For each need, the sum of the products of weights over the choices of members that have it.
    fn tally(self, Demand { forced, factors }: &Demand) -> Evaluated<Vec<(Needs, Scalar)>> {
        let recipe = self.recipe(factors)?;
        self.afford_fractions(factors)?;
        let product = |weights: &[Scalar], copies: &[usize]| {
            let mut each = weights
                .iter()
                .zip(copies)
                .flat_map(|(weight, &copies)| std::iter::repeat_n(weight, copies));
            let first = each.next().cloned().unwrap_or(Scalar::ONE);
            each.try_fold(first, |product, weight| product.product(weight, self.meter))
        };
        let weight_of = |factor: &Factor, member: usize| {
            let place = factor
                .weights
                .binary_search_by_key(&member, |(member, _)| *member);
            place.map_or(Scalar::ZERO, |place| factor.weights[place].1.clone())
        };
        // A forced member's weight is certain: it is in the totals of its arm, and needs nothing more.
        let certain: SmallVec<[Scalar; 2]> = (factors.iter())
            .map(|factor| {
                let own = forced.iter().filter(|(_, arm)| *arm == factor.arm);
                own.fold(Scalar::ZERO, |sum, (member, _)| {
                    sum.plus(&weight_of(factor, *member))
                })
            })
            .collect();
        let mut states = vec![Scalar::ZERO; recipe.states];
        for (state, copies) in &recipe.starts {
            states[*state] = product(&certain, copies)?;
        }
        let mut shares = Vec::with_capacity(recipe.shares.len());
        let mut members = factors
            .iter()
            .flat_map(|factor| factor.weights)
            .map(|(member, _)| *member)
            .collect_vec();
        members.sort_unstable();
        for member in members
            .into_iter()
            .dedup()
            .filter(|member| forced.iter().all(|(forced, _)| forced != member))
        {
            let weights: SmallVec<[Scalar; 2]> = factors
                .iter()
                .map(|factor| weight_of(factor, member))
                .collect();
            shares.clear();
            for share in &recipe.shares {
                shares.push(product(&weights, share)?);
            }
            self.meter.charge(recipe.moves.len() as u64 / 8)?;
            for Move {
                from,
                to,
                share,
                ways,
            } in &recipe.moves
            {
                if !states[*from].is_zero() && !shares[*share].is_zero() {
                    let term = states[*from].product(&shares[*share].scaled(ways), self.meter)?;
                    states[*to] = states[*to].sum(&term, self.meter)?;
                }
            }
        }
        let ends = recipe
            .ends
            .iter()
            .filter(|(state, _)| !states[*state].is_zero());
        let with_needs = |(state, own): &(usize, Vec<(usize, usize)>)| {
            let mut needs: Needs = smallvec![0; self.space.layout.arms];
            own.iter().for_each(|&(arm, need)| needs[arm] += need);
            forced.iter().for_each(|&(_, arm)| needs[arm] += 1);
            (needs, states[*state].clone())
        };
        Ok(ends.map(with_needs).collect())
    }

    /// Weights stay fractions only if their common denominator is huge. A product of totals then
    /// adds numbers of that length for each member, and that is refused before it starts.
    fn afford_fractions(self, factors: &[Factor]) -> Result<(), Limit> {
        if factors.iter().map(|factor| factor.exponent).sum::<usize>() < 2 {
            return Ok(());
        }
        for Factor { weights, .. } in factors {
            let known = weights.iter().filter_map(|(_, weight)| weight.known().ok());
            for measure in running_measures(known.filter(|weight| !weight.is_integer())) {
                (self.meter)
                    .afford(measure.weight().pow(2).saturating_mul(weights.len() as u64))?;
            }
        }
        Ok(())
    }

    fn recipe(self, factors: &[Factor]) -> Evaluated<Rc<Recipe>> {
        let key: SmallVec<_> = factors
            .iter()
            .map(|factor| (factor.arm, factor.exponent))
            .collect();
        // Judged on a bound, so that a refusal does not depend on what this thread has cached.
        let degree: usize = factors.iter().map(|factor| factor.exponent).sum();
        let effort = factors.iter().fold(degree + 1, |effort, factor| {
            effort.saturating_mul((factor.exponent + 1).pow(2))
        });
        if effort > 10 * caps::TERMS {
            return Err(Limit::Terms.into());
        }
        self.meter.charge(effort as u64 / 2)?;
        Ok(RECIPES.with_borrow_mut(|recipes| {
            Rc::clone(
                recipes
                    .entry(key)
                    .or_insert_with_key(|key| Recipe::new(key).into()),
            )
        }))
    }
}

fn demand<'d, 'a>(
    demands: &'d mut SmallVec<[(usize, Demand<'a>); 1]>,
    cohort: usize,
) -> &'d mut Demand<'a> {
    let place = demands
        .iter()
        .position(|(known, _)| *known == cohort)
        .unwrap_or_else(|| {
            demands.push((cohort, Demand::default()));
            demands.len() - 1
        });
    &mut demands[place].1
}

/// Of a cohort's assignments with these counts, the share that gives chosen members their arms.
///
/// Members take the places in turn: each has `left` open to it, of which `count − taken` are in its arm.
fn share_meeting(counts: &[usize], needs: &[usize]) -> Exact {
    let (mut meeting, mut all) = (Exact::ONE, Exact::ONE);
    let mut left = counts.iter().sum::<usize>();
    for (&count, &need) in counts.iter().zip(needs) {
        if need > count {
            return Exact::ZERO;
        }
        for taken in 0..need {
            meeting = &meeting * &(count - taken).into();
            all = &all * &left.into();
            left -= 1;
        }
    }
    &meeting / &all
}
