//! Sets of units, each named by a number: all units, a block or a cluster.
//!
//! Equal sets have equal numbers, so a cluster that fills its block has the block's.

use itertools::Itertools;
use num_rational::BigRational;

use super::contents::Table;

/// The number of `units` in a table of several blocks. Blocks count from 0, and nested clusters follow.
const ALL_UNITS: i64 = -1;

impl Table {
    pub(crate) fn set_of_all(&self) -> i64 {
        if self.blocks.len() == 1 { 0 } else { ALL_UNITS }
    }

    /// Each cluster's units.
    pub(crate) fn clusters(&self) -> &[Vec<usize>] {
        self.nesting
            .as_ref()
            .map_or(&self.blocks, |nesting| &nesting.clusters)
    }

    pub(crate) fn cluster_labels(&self) -> &[String] {
        self.nesting
            .as_ref()
            .map_or(&self.block_labels, |nesting| &nesting.labels)
    }

    pub(crate) fn cluster_of(&self, unit: usize) -> usize {
        self.nesting
            .as_ref()
            .map_or(&self.block_of, |nesting| &nesting.cluster_of)[unit]
    }

    pub(crate) fn set_of_cluster(&self, cluster: usize) -> i64 {
        let units = &self.clusters()[cluster];
        let block = self.block_of[units[0]];
        (if self.blocks[block].len() == units.len() {
            block
        } else {
            self.blocks.len() + cluster
        }) as i64
    }

    /// The units of a block or a cluster, ascending; `None` for all the units of several blocks.
    pub(crate) fn units_in(&self, set: i64) -> Option<&[usize]> {
        let set = usize::try_from(set).ok()?;
        Some(
            self.blocks
                .get(set)
                .unwrap_or_else(|| &self.clusters()[set - self.blocks.len()]),
        )
    }

    /// The block that a set lies in, if there is one.
    pub(crate) fn block_around(&self, set: i64) -> Option<usize> {
        Some(self.block_of[self.units_in(set)?[0]])
    }

    /// The cluster that a set is, if it is one.
    pub(crate) fn as_cluster(&self, set: i64) -> Option<usize> {
        Some(self.cluster_of(self.units_in(set)?[0]))
            .filter(|&cluster| self.set_of_cluster(cluster) == set)
    }

    /// The clusters that lie in a set, as sets.
    pub(crate) fn clusters_in(&self, set: i64) -> Vec<i64> {
        let clusters = match self.units_in(set) {
            Some(units) => units
                .iter()
                .map(|&unit| self.cluster_of(unit))
                .sorted()
                .dedup()
                .collect(),
            None => (0..self.clusters().len()).collect_vec(),
        };
        clusters
            .into_iter()
            .map(|cluster| self.set_of_cluster(cluster))
            .collect()
    }

    /// What a set is, and what the table calls it.
    pub(crate) fn set_name(&self, set: i64) -> (&'static str, &str) {
        match usize::try_from(set) {
            Err(_) => ("", "units"),
            Ok(block) if block < self.blocks.len() => ("block ", &self.block_labels[block]),
            Ok(later) => (
                "cluster ",
                &self.cluster_labels()[later - self.blocks.len()],
            ),
        }
    }

    /// The table as an assignment reveals it under the sharp null: each unit has one outcome in every arm.
    pub(crate) fn revealed(
        &self,
        assignment: &[usize],
        outcomes: impl IntoIterator<Item = BigRational>,
    ) -> Self {
        let outcomes = outcomes
            .into_iter()
            .flat_map(|outcome| std::iter::repeat_n(outcome, self.arms()));
        Self {
            outcomes: outcomes.collect(),
            treatment: Some(assignment.to_vec()),
            ..self.clone()
        }
    }
}
