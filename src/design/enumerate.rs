//! Every assignment, one at a time. The engine has its own enumeration and shares none of this.

use itertools::{Either, Itertools};
use num_rational::BigRational;
use num_traits::One;

use super::plan::{Assignment, Group, Plan, Rule};

impl Plan {
    /// The arm of a unit that is in none of the plan's groups.
    pub const UNASSIGNED: usize = usize::MAX;

    /// Every assignment once, with a weight that its probability is proportional to.
    pub fn assignments(&self) -> impl Iterator<Item = (Assignment, BigRational)> + '_ {
        let per_group = self.groups.iter().map(|group| group.assignments(self.arms));
        per_group.multi_cartesian_product().map(|choices| {
            let mut assignment = vec![Self::UNASSIGNED; self.units];
            let mut weight = BigRational::one();
            for (group, arms) in self.groups.iter().zip(choices) {
                for (member, arm) in group.members.iter().zip(arms) {
                    member.iter().for_each(|&unit| assignment[unit] = arm);
                    if let Rule::Bernoulli(Some(chance)) = &group.rule {
                        weight *= if arm == 1 {
                            chance.clone()
                        } else {
                            BigRational::one() - chance
                        };
                    }
                }
            }
            (assignment, weight)
        })
    }

    /// The sum of those weights.
    pub fn total_weight(&self) -> BigRational {
        let weighted = self
            .groups
            .iter()
            .any(|group| matches!(group.rule, Rule::Bernoulli(Some(_))));
        if weighted {
            BigRational::one()
        } else {
            BigRational::from_integer(self.count().into())
        }
    }
}

impl Group {
    /// Each member's arm, for every assignment of this group.
    fn assignments(&self, arms: usize) -> impl Iterator<Item = Vec<usize>> + Clone + use<> {
        let members = self.members.len();
        match &self.rule {
            Rule::Bernoulli(_) => {
                Either::Left((0..members).map(|_| 0..arms).multi_cartesian_product())
            }
            Rule::Fixed(sizes) => Either::Right(Either::Left(with_sizes(sizes.clone()))),
            Rule::Balanced => {
                let sizes = move |larger: Vec<usize>| {
                    (0..arms)
                        .map(|arm| members / arms + usize::from(larger.contains(&arm)))
                        .collect()
                };
                Either::Right(Either::Right(
                    (0..arms)
                        .combinations(members % arms)
                        .map(sizes)
                        .flat_map(with_sizes),
                ))
            }
        }
    }
}

/// Each arm in turn takes its share from the members that earlier arms left.
fn with_sizes(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> + Clone {
    let members: usize = sizes.iter().sum();
    let shares =
        (0..sizes.len()).map(|arm| (0..sizes[arm..].iter().sum()).combinations(sizes[arm]));
    shares
        .multi_cartesian_product()
        .map(move |shares: Vec<Vec<usize>>| {
            let mut arms = vec![0; members];
            let mut left = (0..members).collect_vec();
            for (arm, share) in shares.iter().enumerate() {
                share
                    .iter()
                    .rev()
                    .for_each(|&place| arms[left.remove(place)] = arm);
            }
            arms
        })
}
