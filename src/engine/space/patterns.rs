//! Patterns: how many members of each cohort get each arm.

use itertools::{Itertools, iproduct};
use num_bigint::BigUint;
use num_traits::{One, Pow, Zero};

use super::whole::whole_weights;
use crate::algebra::{Exact, Scalar};
use crate::design::{Rule, multinomial};

/// Members with long chances are not taken together if a pattern's weight would have more bits than this.
const WEIGHT_BITS: u64 = 1 << 17;

/// Counts, cohort by cohort and arm by arm, with the weight of each assignment that has them.
pub type Weighted = (Vec<usize>, BigUint);

#[derive(Debug, Clone)]
pub struct Pattern {
    /// Cohort `c` has `counts[c * arms + s]` members in arm `s`.
    pub counts: Vec<usize>,
    /// What the probability of each of its assignments is proportional to.
    pub weight: BigUint,
    /// It is a polynomial where the design's chances are unknown, and `weight` then means nothing.
    pub probability: Scalar,
}

/// Every pattern of one group.
#[derive(Debug, Clone)]
pub struct Patterns {
    pub list: Vec<Pattern>,
    pub assignments: BigUint,
}

impl Patterns {
    pub fn new(patterns: Vec<Weighted>, arms: usize) -> Self {
        // Patterns that only permute the arms have equally many assignments.
        let mut known = rustc_hash::FxHashMap::<Vec<usize>, BigUint>::default();
        let mut ways_of = |counts: &[usize]| {
            known
                .entry(counts.iter().copied().sorted().collect())
                .or_insert_with(|| multinomial(counts))
                .clone()
        };
        let ways = patterns
            .iter()
            .map(|(counts, _)| counts.chunks(arms).map(&mut ways_of).product::<BigUint>())
            .collect_vec();
        let total: BigUint = ways
            .iter()
            .zip(&patterns)
            .map(|(ways, (_, weight))| ways * weight)
            .sum();
        let list = (patterns.into_iter().zip(&ways))
            .map(|((counts, weight), ways)| {
                let probability =
                    Exact::ratio((ways * &weight).into(), total.clone().into()).into();
                Pattern {
                    counts,
                    weight,
                    probability,
                }
            })
            .collect();
        Self {
            list,
            assignments: ways.into_iter().sum(),
        }
    }
}

/// The patterns of an undivided group, unless there are more than `most`, or their weights are too long.
pub fn of_rule(rule: &Rule, members: usize, arms: usize, most: usize) -> Option<Vec<Weighted>> {
    let plain = |counts| (counts, BigUint::one());
    Some(match rule {
        Rule::Fixed(sizes) => vec![plain(sizes.clone())],
        Rule::Balanced => (splits(members % arms, &vec![1; arms], most)?.into_iter())
            .map(|extra| plain(extra.iter().map(|extra| members / arms + extra).collect()))
            .collect(),
        Rule::Bernoulli => splits(members, &vec![members; arms], most)?
            .into_iter()
            .map(plain)
            .collect(),
        Rule::Chances(chances) => {
            let odds = whole_weights(chances.iter().map(Exact::from)).ok()?;
            let longest = odds.iter().map(BigUint::bits).max()?;
            if members > 1 && members as u64 * longest > WEIGHT_BITS {
                return None;
            }
            let caps = odds
                .iter()
                .map(|odds| if odds.is_zero() { 0 } else { members })
                .collect_vec();
            let weighted = |counts: Vec<usize>| {
                let weight = odds
                    .iter()
                    .zip(&counts)
                    .map(|(odds, &count)| Pow::pow(odds, count))
                    .product();
                (counts, weight)
            };
            splits(members, &caps, most)?
                .into_iter()
                .map(weighted)
                .collect()
        }
        Rule::Share(share) => {
            let mean = &Exact::from(&**share) * &members.into();
            let (lower, over) = (mean.floor().to_i64()? as usize, &mean - &mean.floor());
            // The larger size has (members − lower) / (lower + 1) times as many assignments to share its chance among.
            let weights = whole_weights([
                &(&Exact::ONE - &over) * &(members - lower).into(),
                &over * &(lower + 1).into(),
            ])
            .ok()?;
            let sizes = (lower..)
                .zip(weights)
                .filter(|(_, weight)| !weight.is_zero());
            sizes
                .map(|(size, weight)| (vec![members - size, size], weight))
                .collect()
        }
        // Its members are not interchangeable.
        Rule::Listed(_) => return None,
    })
}

/// Shares each pattern's arms among cohorts of these sizes in every way.
pub fn divided(
    patterns: Vec<Weighted>,
    cohort_sizes: &[usize],
    most: usize,
) -> Option<Vec<Weighted>> {
    let mut partial = patterns
        .into_iter()
        .map(|(left, weight)| (Vec::new(), left, weight))
        .collect_vec();
    for &size in cohort_sizes {
        let mut next = Vec::new();
        for (counts, left, weight) in partial {
            for share in splits(size, &left, most - next.len())? {
                let left = left
                    .iter()
                    .zip(&share)
                    .map(|(left, taken)| left - taken)
                    .collect_vec();
                next.push(([&counts[..], &share].concat(), left, weight.clone()));
            }
        }
        partial = next;
    }
    Some(
        partial
            .into_iter()
            .map(|(counts, _, weight)| (counts, weight))
            .collect(),
    )
}

/// The patterns of two independent groups taken as one.
pub fn joined(first: &[Weighted], second: &[Weighted], most: usize) -> Option<Vec<Weighted>> {
    (first.len() * second.len() <= most).then(|| {
        iproduct!(first, second)
            .map(|(a, b)| ([&a.0[..], &b.0].concat(), &a.1 * &b.1))
            .collect()
    })
}

/// Every way to write `total` as a sum of parts within `caps`, unless there are more than `most`.
fn splits(total: usize, caps: &[usize], most: usize) -> Option<Vec<Vec<usize>>> {
    let mut partial = vec![(Vec::new(), total)];
    for (index, &cap) in caps.iter().enumerate() {
        let room_after: usize = caps[index + 1..].iter().sum();
        let extended = partial
            .iter()
            .flat_map(|(parts, left): &(Vec<usize>, usize)| {
                (left.saturating_sub(room_after)..=cap.min(*left))
                    .rev()
                    .map(move |part| ([&parts[..], &[part]].concat(), left - part))
            });
        partial = extended.take(most + 1).collect();
        if partial.len() > most {
            return None;
        }
    }
    Some(partial.into_iter().map(|(parts, _)| parts).collect())
}
