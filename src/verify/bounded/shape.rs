//! A shape: everything about a table but its outcomes.

use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;

use crate::design::{Assignment, Level};
use crate::input::text::counted;
use crate::table::{Nesting, Table};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    /// 1 for a claim that has no design.
    pub arms: usize,
    pub block_sizes: Vec<usize>,
    /// For each block, the sizes of its clusters, if those are nested.
    pub cluster_sizes: Option<Vec<Vec<usize>>>,
    /// It gives a `fixed` design its arm sizes, and `observed` its assignment.
    pub treatment: Option<Assignment>,
}

impl Shape {
    pub fn units(&self) -> usize {
        self.block_sizes.iter().sum()
    }

    pub fn new(arms: usize, block_sizes: Vec<usize>) -> Self {
        Self {
            arms,
            block_sizes,
            cluster_sizes: None,
            treatment: None,
        }
    }

    /// The table with this number for every outcome.
    pub fn table(&self, outcome: i64) -> Table {
        let outcomes = vec![BigRational::from_integer(outcome.into()); self.units() * self.arms];
        let nesting = self.cluster_sizes.as_ref().map(|sizes| {
            let mut units = 0..;
            let clusters = sizes
                .iter()
                .flatten()
                .map(|&size| units.by_ref().take(size).collect())
                .collect_vec();
            Nesting::new(
                (1..=clusters.len())
                    .map(|number| number.to_string())
                    .collect(),
                clusters,
            )
        });
        Table {
            treatment: self.treatment.clone(),
            nesting,
            ..Table::numbered(&self.block_sizes, self.arms, outcomes)
        }
    }

    fn clusters_by_block(&self) -> Vec<Vec<usize>> {
        self.cluster_sizes
            .clone()
            .unwrap_or_else(|| self.block_sizes.iter().map(|&size| vec![size]).collect())
    }

    /// The number of members in each randomized group.
    pub fn group_sizes(&self, level: Level) -> Vec<usize> {
        match level {
            Level::Blocked => self.block_sizes.clone(),
            Level::Complete => vec![self.units()],
            Level::Clustered => vec![self.clusters_by_block().concat().len()],
            Level::ClusteredWithinBlocks => self.clusters_by_block().iter().map(Vec::len).collect(),
        }
    }

    /// Whether two blocks have one size and one nesting.
    pub fn are_twins(&self, first: usize, second: usize) -> bool {
        self.block_sizes[first] == self.block_sizes[second]
            && self
                .cluster_sizes
                .as_ref()
                .is_none_or(|sizes| sizes[first] == sizes[second])
    }

    /// The same shape with a treatment column, given as each member's arm, group after group.
    pub fn assigned(&self, level: Level, members: Vec<usize>) -> Self {
        let treatment = match level.is_clustered() {
            false => members,
            true => members
                .into_iter()
                .zip(self.clusters_by_block().concat())
                .flat_map(|(arm, size)| vec![arm; size])
                .collect(),
        };
        Self {
            treatment: Some(treatment),
            ..self.clone()
        }
    }

    /// Whether some group's members cannot be shared equally among the arms.
    pub fn has_remainder(&self, level: Level) -> bool {
        self.group_sizes(level)
            .iter()
            .any(|size| size % self.arms != 0)
    }

    /// A seed that depends on the shape alone, so that every run tries the same tables.
    pub fn seed(&self) -> u64 {
        (self.block_sizes.iter()).fold(self.arms as u64, |seed, &size| {
            seed.wrapping_mul(67).wrapping_add(size as u64)
        })
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", counted(self.units(), "unit"))?;
        if self.arms > 1 {
            write!(out, ", {} arms", self.arms)?;
        }
        if self.block_sizes.len() > 1 {
            write!(out, ", blocks of {}", self.block_sizes.iter().join(" + "))?;
        }
        if let Some(sizes) = &self.cluster_sizes {
            write!(
                out,
                ", clusters of {}",
                sizes.iter().map(|own| own.iter().join(" + ")).join(" | ")
            )?;
        }
        match &self.treatment {
            Some(arms) => write!(
                out,
                ", treatment {}",
                arms.iter().map(|arm| arm + 1).join(" ")
            ),
            None => Ok(()),
        }
    }
}
