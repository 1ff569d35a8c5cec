//! Which units are randomized together, and by what rule.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use smallvec::smallvec;

use super::arm_sizes::{Member, arms_under, observed_sizes, sizes_under, stated_sizes};
use super::scheme::{Argument, DesignKind, Level, Scheme};
use crate::input::text::shortened;
use crate::table::Table;

/// Each unit's arm.
pub type Assignment = Vec<usize>;

/// A design on one table. Its groups are assigned independently.
#[derive(Debug, Clone)]
pub struct Plan {
    pub units: usize,
    pub arms: usize,
    pub groups: Vec<Group>,
}

#[derive(Debug, Clone)]
pub struct Group {
    pub members: Vec<Member>,
    pub rule: Rule,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Rule {
    Balanced,
    /// `balanced(p)`: the second of two arms gets this share of the members, rounded at random.
    Share(Arc<BigRational>),
    /// The size of each arm.
    Fixed(Vec<usize>),
    /// Each member on its own, with the arms equally likely.
    Bernoulli,
    /// The same, with each arm's chance.
    Chances(Arc<[BigRational]>),
    /// The members' arms in each assignment, with a weight that its probability is proportional to.
    Listed(Arc<[(Vec<usize>, BigRational)]>),
}

/// The values of a design's formula.
pub enum Parameters {
    None,
    Share(BigRational),
    /// The distinct lists of chances, and which of them each member has, if there are several.
    Chances {
        lists: Vec<Arc<[BigRational]>>,
        list_of: Vec<usize>,
    },
}

impl Plan {
    /// Fails with the reason why the design does not apply to the table.
    ///
    /// A `weighted` design gets every assignment alike: the evaluators apply its weight.
    pub fn new(table: &Table, kind: DesignKind, parameters: Parameters) -> Result<Self, String> {
        let level = kind.grouping();
        let mut groups = Vec::new();
        let mut first_member = 0;
        for (index, members) in memberships(table, level).into_iter().enumerate() {
            let rule = match &parameters {
                Parameters::Share(share) => Rule::Share(share.clone().into()),
                Parameters::Chances { lists, list_of } => {
                    let list =
                        |member: usize| list_of.get(first_member + member).copied().unwrap_or(0);
                    let size = members.len();
                    let alike = members
                        .into_iter()
                        .enumerate()
                        .map(|(place, member)| (list(place), member))
                        .into_group_map();
                    groups.extend(alike.into_iter().sorted().map(|(list, members)| Group {
                        members,
                        rule: Rule::Chances(Arc::clone(&lists[list])),
                    }));
                    first_member += size;
                    continue;
                }
                Parameters::None => match kind.scheme {
                    Scheme::Balanced => Rule::Balanced,
                    Scheme::Bernoulli | Scheme::Weighted => Rule::Bernoulli,
                    Scheme::Fixed if table.arm_sizes.is_empty() => {
                        Rule::Fixed(observed_sizes(table, &members)?)
                    }
                    Scheme::Fixed => Rule::Fixed(stated_sizes(table, level, index)?),
                    Scheme::Listed => listed_rule(table, &members)?,
                },
            };
            groups.push(Group { members, rule });
        }
        Ok(Self {
            units: table.units(),
            arms: table.arms(),
            groups,
        })
    }

    /// The plan of a design that is absent: one assignment, which gives no unit an arm.
    pub fn of_nothing(table: &Table) -> Self {
        Self {
            units: table.units(),
            arms: table.arms(),
            groups: Vec::new(),
        }
    }

    /// A plan that has every assignment of the design, whatever its formula's value.
    pub fn outline(table: &Table, kind: DesignKind) -> Option<Self> {
        Self::new(table, kind.outline(), Parameters::None).ok()
    }

    /// Whether the design can make this assignment.
    pub fn allows(&self, assignment: &[usize]) -> bool {
        self.groups.iter().all(|Group { members, rule }| {
            let Ok(sizes) = sizes_under(members, assignment, self.arms) else {
                return false;
            };
            match rule {
                Rule::Balanced => sizes
                    .iter()
                    .array_combinations()
                    .all(|[a, b]| a.abs_diff(*b) <= 1),
                Rule::Share(share) => rounded_shares(share, members.len())
                    .iter()
                    .any(|(size, _)| *size == sizes[1]),
                Rule::Fixed(wanted) => sizes == *wanted,
                Rule::Bernoulli => true,
                Rule::Chances(chances) => sizes
                    .iter()
                    .zip(&**chances)
                    .all(|(&size, chance)| size == 0 || !chance.is_zero()),
                Rule::Listed(list) => arms_under(members, assignment)
                    .is_ok_and(|arms| list.iter().any(|(own, _)| *own == arms)),
            }
        })
    }
}

/// The sizes that the second arm can have under `balanced(p)`, each with its probability.
pub fn rounded_shares(share: &BigRational, members: usize) -> Vec<(usize, BigRational)> {
    let mean = share * BigInt::from(members);
    let lower = mean
        .to_integer()
        .to_usize()
        .expect("a share of the members is at most their number");
    let mut sizes = vec![
        (lower, BigRational::one() - mean.fract()),
        (lower + 1, mean.fract()),
    ];
    sizes.retain(|(_, probability)| !probability.is_zero());
    sizes
}

/// Each group's members.
pub fn memberships(table: &Table, level: Level) -> Vec<Vec<Member>> {
    let members: Vec<Member> = match level.is_clustered() {
        true => table
            .clusters()
            .iter()
            .map(|units| units[..].into())
            .collect(),
        false => table
            .blocks
            .iter()
            .flatten()
            .map(|&unit| smallvec![unit])
            .collect(),
    };
    if !level.is_blocked() {
        return vec![members];
    }
    let in_one_block = |a: &Member, b: &Member| table.block_of[a[0]] == table.block_of[b[0]];
    members
        .chunk_by(in_one_block)
        .map(<[Member]>::to_vec)
        .collect()
}

fn listed_rule(table: &Table, members: &[Member]) -> Result<Rule, String> {
    let listed = table
        .listed
        .as_ref()
        .ok_or("the design `any` needs its assignments: list them with --assignments")?;
    let of_members = |(assignment, weight): &(Assignment, BigRational)| {
        let arms = arms_under(members, assignment).map_err(|unit| {
            format!(
                "an assignment in {} splits cluster {} between arms",
                listed.name,
                shortened(&table.cluster_labels()[table.cluster_of(unit)], 40)
            )
        })?;
        Ok((arms, weight.clone()))
    };
    listed
        .assignments
        .iter()
        .map(of_members)
        .collect::<Result<_, _>>()
        .map(Rule::Listed)
}

/// Fails if the table's `--arm-sizes` fit a `fixed` design at no level, and so must be a mistake.
pub fn arm_sizes_fit(table: &Table) -> Result<(), String> {
    let fits = |level| {
        Plan::new(
            table,
            DesignKind {
                scheme: Scheme::Fixed,
                level,
                argument: Argument::None,
            },
            Parameters::None,
        )
        .map(drop)
    };
    let others = [
        Level::Complete,
        Level::Clustered,
        Level::ClusteredWithinBlocks,
    ];
    if table.arm_sizes.is_empty() || others.into_iter().any(|level| fits(level).is_ok()) {
        return Ok(());
    }
    fits(Level::Blocked)
}

/// A note for each of the table's flags that none of these schemes reads.
pub fn unused_flags(table: &Table, schemes: &[Scheme]) -> Vec<String> {
    let is_taken = |takes: fn(Scheme) -> bool| schemes.iter().copied().any(takes);
    let flags = [
        (
            "--arm-sizes",
            !table.arm_sizes.is_empty() && !is_taken(Scheme::takes_arm_sizes),
            Scheme::Fixed,
        ),
        (
            "--assignments",
            table.listed.is_some() && !is_taken(Scheme::takes_a_list),
            Scheme::Listed,
        ),
    ];
    let unused = flags.into_iter().filter(|(_, is_unused, _)| *is_unused);
    unused
        .map(|(flag, _, scheme)| {
            format!(
                "{flag} was not used: only the `{}` design takes it",
                scheme.word()
            )
        })
        .collect()
}
