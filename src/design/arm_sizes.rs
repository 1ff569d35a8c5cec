//! The arm sizes of a `fixed` design: from `--arm-sizes`, or from the treatment column.

use itertools::Itertools;
use smallvec::SmallVec;

use super::scheme::Level;
use crate::input::text::{counted, shortened};
use crate::table::Table;

/// The units of one member: one, or a whole cluster.
pub type Member = SmallVec<[usize; 1]>;

/// Each member's arm, or else a unit whose cluster the assignment splits.
pub fn arms_under(members: &[Member], assignment: &[usize]) -> Result<Vec<usize>, usize> {
    let arm = |member: &Member| {
        member
            .iter()
            .map(|&unit| assignment[unit])
            .all_equal_value()
            .map_err(|_| member[0])
    };
    members.iter().map(arm).collect()
}

/// How many members each arm gets, or else a unit whose cluster the assignment splits.
pub fn sizes_under(
    members: &[Member],
    assignment: &[usize],
    arms: usize,
) -> Result<Vec<usize>, usize> {
    let mut sizes = vec![0; arms];
    arms_under(members, assignment)?
        .into_iter()
        .for_each(|arm| sizes[arm] += 1);
    Ok(sizes)
}

pub fn observed_sizes(table: &Table, members: &[Member]) -> Result<Vec<usize>, String> {
    let treatment = (table.treatment.as_ref())
        .ok_or("the `fixed` design needs arm sizes: pass --arm-sizes, or add a treatment column")?;
    sizes_under(members, treatment, table.arms()).map_err(|unit| {
        let label = shortened(&table.cluster_labels()[table.cluster_of(unit)], 40);
        format!("the treatment column splits cluster {label} between arms; pass --arm-sizes to say how many clusters get each")
    })
}

pub fn stated_sizes(table: &Table, level: Level, group: usize) -> Result<Vec<usize>, String> {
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
        let (members, noun) = match level.is_clustered() {
            true => (table.clusters_in(block as i64).len(), "cluster"),
            false => (table.blocks[block].len(), "unit"),
        };
        fitted(&lists[block % lists.len()], members, &owner, noun)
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
    let is_one_list = lists.len() == 1;
    match level {
        Level::Clustered if is_one_list => {
            fitted(&lists[0], table.clusters().len(), "the table", "cluster")
        }
        Level::Clustered => {
            Err("a clustered design takes --arm-sizes once, in clusters".to_owned())
        }
        _ if !is_one_list && lists.len() != blocks => Err(format!(
            "--arm-sizes is given {} times, but the table has {}; give it once, or once a block",
            lists.len(),
            counted(blocks, "block")
        )),
        Level::Blocked | Level::ClusteredWithinBlocks => of_block(group),
        Level::Complete if is_one_list => {
            pooled().or_else(|_: String| fitted(&lists[0], table.units(), "the table", "unit"))
        }
        Level::Complete => pooled(),
    }
}
