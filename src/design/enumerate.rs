//! Every assignment, one at a time. The engine has its own enumeration and shares none of this.

use itertools::{Either, Itertools};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::count::multinomial;
use super::plan::{Assignment, Group, Plan, Rule, rounded_shares};

impl Plan {
    /// The arm of a unit that is in none of the plan's groups.
    pub const UNASSIGNED: usize = usize::MAX;

    /// Every assignment once, with a weight that its probability is proportional to.
    pub fn assignments(&self) -> impl Iterator<Item = (Assignment, BigRational)> + '_ {
        let per_group = self.groups.iter().map(|group| group.assignments(self.arms));
        per_group.multi_cartesian_product().map(|choices| {
            let mut assignment = vec![Self::UNASSIGNED; self.units];
            let mut weight = BigRational::one();
            for (group, (arms, own_weight)) in self.groups.iter().zip(choices) {
                for (member, arm) in group.members.iter().zip(arms) {
                    member.iter().for_each(|&unit| assignment[unit] = arm);
                }
                if let Some(own_weight) = own_weight {
                    weight *= own_weight;
                }
            }
            (assignment, weight)
        })
    }

    /// The sum of those weights.
    pub fn total_weight(&self) -> BigRational {
        let of_group = |Group { members, rule }: &Group| match rule {
            Rule::Balanced | Rule::Fixed(_) | Rule::Bernoulli => {
                BigRational::from_integer(rule.count(members.len(), self.arms).into())
            }
            Rule::Share(_) | Rule::Chances(..) => BigRational::one(),
            Rule::Listed(list) => list.iter().map(|(_, weight)| weight).sum(),
        };
        self.groups.iter().map(of_group).product()
    }
}

impl Group {
    /// Each member's arm in every assignment of this group, with its weight unless all are equally likely.
    fn assignments(
        &self,
        arms: usize,
    ) -> impl Iterator<Item = (Vec<usize>, Option<BigRational>)> + Clone + '_ {
        let members = self.members.len();
        let independently = |possible: Vec<usize>| {
            (0..members)
                .map(|_| possible.clone())
                .multi_cartesian_product()
        };
        let by_sizes = |choices: Vec<(Vec<usize>, Option<BigRational>)>| {
            Either::Left(choices.into_iter().flat_map(|(sizes, weight)| {
                with_sizes(sizes).map(move |arms| (arms, weight.clone()))
            }))
        };
        match &self.rule {
            Rule::Fixed(sizes) => Either::Left(by_sizes(vec![(sizes.clone(), None)])),
            Rule::Share(share) => {
                let choice = |(size, probability): (usize, BigRational)| {
                    let sizes = vec![members - size, size];
                    let each = probability / BigInt::from(multinomial(&sizes));
                    (sizes, Some(each))
                };
                Either::Left(by_sizes(
                    rounded_shares(share, members)
                        .into_iter()
                        .map(choice)
                        .collect(),
                ))
            }
            Rule::Balanced => {
                let sizes = move |larger: Vec<usize>| {
                    (0..arms)
                        .map(|arm| members / arms + usize::from(larger.contains(&arm)))
                        .collect()
                };
                let larger = (0..arms).combinations(members % arms);
                Either::Left(Either::Right(
                    larger
                        .map(sizes)
                        .flat_map(with_sizes)
                        .map(|arms| (arms, None)),
                ))
            }
            Rule::Bernoulli => Either::Right(Either::Left(Either::Left(
                independently((0..arms).collect()).map(|arms| (arms, None)),
            ))),
            Rule::Chances(chances) => {
                let possible = chances
                    .iter()
                    .positions(|chance| !chance.is_zero())
                    .collect();
                let weighted = |arms: Vec<usize>| {
                    let weight = arms.iter().map(|&arm| &chances[arm]).product();
                    (arms, Some(weight))
                };
                Either::Right(Either::Left(Either::Right(
                    independently(possible).map(weighted),
                )))
            }
            Rule::Listed(list) => Either::Right(Either::Right(
                list.iter()
                    .map(|(arms, weight)| (arms.clone(), Some(weight.clone()))),
            )),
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
