//! How many assignments there are, known before any is listed.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{Pow, Zero};

use super::plan::{Plan, Rule, rounded_shares};

impl Plan {
    /// The number of assignments of the whole table.
    pub fn count(&self) -> BigUint {
        let kinds = self
            .groups
            .iter()
            .map(|group| (group.members.len(), &group.rule))
            .counts();
        (kinds.into_iter())
            .map(|((members, rule), repeats)| rule.count(members, self.arms).pow(repeats))
            .product()
    }
}

impl Rule {
    /// The number of assignments of one group.
    pub fn count(&self, members: usize, arms: usize) -> BigUint {
        match self {
            Rule::Fixed(sizes) => multinomial(sizes),
            Rule::Bernoulli => BigUint::from(arms).pow(members),
            Rule::Chances(chances) => {
                BigUint::from(chances.iter().filter(|chance| !chance.is_zero()).count())
                    .pow(members)
            }
            Rule::Share(share) => rounded_shares(share, members)
                .iter()
                .map(|&(size, _)| multinomial(&[members - size, size]))
                .sum(),
            Rule::Listed(list) => list.len().into(),
            Rule::Balanced => {
                let extra = members % arms;
                let sizes = (0..arms)
                    .map(|arm| members / arms + usize::from(arm < extra))
                    .collect_vec();
                multinomial(&[extra, arms - extra]) * multinomial(&sizes)
            }
        }
    }
}

/// The number of ways to deal distinct things into labelled piles of these sizes.
///
/// It is built from its prime factors, since dividing factorials is too slow for a large table.
pub fn multinomial(sizes: &[usize]) -> BigUint {
    let total: usize = sizes.iter().sum();
    let in_factorial = |prime: usize, size: usize| -> usize {
        std::iter::successors(Some(size / prime), |&rest| {
            (rest > 0).then_some(rest / prime)
        })
        .sum()
    };
    let mut composite = vec![false; total + 1];
    let mut factors = Vec::new();
    for prime in 2..=total {
        if !composite[prime] {
            (prime..=total)
                .step_by(prime)
                .for_each(|multiple| composite[multiple] = true);
            let below: usize = sizes.iter().map(|&size| in_factorial(prime, size)).sum();
            factors.push(BigUint::from(prime).pow(in_factorial(prime, total) - below));
        }
    }
    factors
        .into_iter()
        .tree_reduce(|a, b| a * b)
        .unwrap_or(BigUint::from(1u8))
}
