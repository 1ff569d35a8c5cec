//! Which units are randomized together, and by what rule.

use itertools::Itertools;
use num_rational::BigRational;
use smallvec::{SmallVec, smallvec};

use super::scheme::{Level, Scheme};
use crate::input::text::{counted, shortened};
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
    /// The units of each member: one, or a whole cluster.
    pub members: Vec<SmallVec<[usize; 1]>>,
    pub rule: Rule,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Rule {
    Balanced,
    /// The size of each arm.
    Fixed(Vec<usize>),
    /// The probability of the second of two arms, unless all arms are equally likely.
    Bernoulli(Option<BigRational>),
}

impl Plan {
    /// Fails with the reason why the design does not apply to the table.
    pub fn new(
        table: &Table,
        scheme: Scheme,
        level: Level,
        chance: Option<BigRational>,
    ) -> Result<Self, String> {
        let singly = |units: &[usize]| units.iter().map(|&unit| smallvec![unit]).collect_vec();
        let memberships = match level {
            Level::Blocked => table.blocks.iter().map(|block| singly(block)).collect(),
            Level::Complete => vec![singly(&table.blocks.concat())],
            Level::Clustered => vec![table.blocks.iter().map(|block| block[..].into()).collect()],
        };
        if chance.is_some() && table.arms() != 2 {
            return Err(format!(
                "`bernoulli(p)` is for 2 arms, and the table has {}",
                table.arms()
            ));
        }
        let mut groups: Vec<Group> = memberships
            .into_iter()
            .map(|members| Group {
                members,
                rule: Rule::Balanced,
            })
            .collect();
        for (index, group) in groups.iter_mut().enumerate() {
            group.rule = match scheme {
                Scheme::Balanced => Rule::Balanced,
                Scheme::Bernoulli => Rule::Bernoulli(chance.clone()),
                Scheme::Fixed if table.arm_sizes.is_empty() => {
                    Rule::Fixed(observed_sizes(table, group)?)
                }
                Scheme::Fixed => Rule::Fixed(stated_sizes(table, level, index)?),
            };
        }
        Ok(Self {
            units: table.units(),
            arms: table.arms(),
            groups,
        })
    }

    /// Whether the design can make this assignment.
    pub fn allows(&self, assignment: &[usize]) -> bool {
        self.groups.iter().all(|group| {
            match (group.sizes_under(assignment, self.arms), &group.rule) {
                (Err(_), _) => false,
                (Ok(sizes), Rule::Balanced) => sizes
                    .iter()
                    .array_combinations()
                    .all(|[a, b]| a.abs_diff(*b) <= 1),
                (Ok(sizes), Rule::Fixed(wanted)) => sizes == *wanted,
                (Ok(_), Rule::Bernoulli(_)) => true,
            }
        })
    }
}

impl Group {
    /// How many members each arm gets, or else a unit whose cluster the assignment splits.
    fn sizes_under(&self, assignment: &[usize], arms: usize) -> Result<Vec<usize>, usize> {
        let mut sizes = vec![0; arms];
        for member in &self.members {
            let arm = member
                .iter()
                .map(|&unit| assignment[unit])
                .all_equal_value();
            sizes[arm.map_err(|_| member[0])?] += 1;
        }
        Ok(sizes)
    }
}

/// Fails if the table's `--arm-sizes` fit a `fixed` design at no level, and so must be a mistake.
pub fn arm_sizes_fit(table: &Table) -> Result<(), String> {
    let fits = |level| Plan::new(table, Scheme::Fixed, level, None).map(drop);
    if table.arm_sizes.is_empty() || fits(Level::Complete).is_ok() || fits(Level::Clustered).is_ok()
    {
        return Ok(());
    }
    fits(Level::Blocked)
}

/// A note, if the table has `--arm-sizes` and none of these schemes reads them.
pub fn unused_arm_sizes(
    table: &Table,
    schemes: impl IntoIterator<Item = Scheme>,
) -> Option<String> {
    let is_unused = !table.arm_sizes.is_empty() && !schemes.into_iter().contains(&Scheme::Fixed);
    is_unused.then(|| "--arm-sizes was not used: only the `fixed` design takes it".to_owned())
}

fn observed_sizes(table: &Table, group: &Group) -> Result<Vec<usize>, String> {
    let treatment = (table.treatment.as_ref())
        .ok_or("the `fixed` design needs arm sizes: pass --arm-sizes, or add a treatment column")?;
    group.sizes_under(treatment, table.arms()).map_err(|unit| {
        let label = shortened(&table.block_labels[table.block_of[unit]], 40);
        format!("the treatment column splits cluster {label} between arms; pass --arm-sizes to say how many clusters get each")
    })
}

fn stated_sizes(table: &Table, level: Level, group: usize) -> Result<Vec<usize>, String> {
    let (lists, blocks) = (&table.arm_sizes, table.blocks.len());
    let fitted = |list: &Vec<usize>, members: usize, owner: &str, noun: &str| {
        let (shown, total) = (
            list.iter().join(","),
            list.iter().map(|&size| size as u128).sum::<u128>(),
        );
        if list.len() != table.arms() {
            Err(format!(
                "--arm-sizes {shown} gives {}, but the table has {} arms",
                counted(list.len(), "size"),
                table.arms()
            ))
        } else if total != members as u128 {
            Err(format!(
                "--arm-sizes {shown} adds up to {total}, but {owner} has {}",
                counted(members, noun)
            ))
        } else {
            Ok(list.clone())
        }
    };
    let of_block = |block: usize| {
        let owner = format!("block {}", shortened(&table.block_labels[block], 40));
        fitted(
            &lists[block % lists.len()],
            table.blocks[block].len(),
            &owner,
            "unit",
        )
    };
    let pooled = || {
        (0..blocks).try_fold(vec![0; table.arms()], |total, block| {
            Ok(total
                .iter()
                .zip(of_block(block)?)
                .map(|(a, b)| a + b)
                .collect())
        })
    };
    match (level, lists.len()) {
        (Level::Clustered, 1) => fitted(&lists[0], blocks, "the table", "cluster"),
        (Level::Clustered, _) => {
            Err("a clustered design takes --arm-sizes once, in clusters".to_owned())
        }
        (_, given) if given != 1 && given != blocks => Err(format!(
            "--arm-sizes is given {given} times, but the table has {}; give it once, or once a block",
            counted(blocks, "block")
        )),
        (Level::Blocked, _) => of_block(group),
        (Level::Complete, 1) => {
            pooled().or_else(|_: String| fitted(&lists[0], table.units(), "the table", "unit"))
        }
        (Level::Complete, _) => pooled(),
    }
}
