//! The table of potential outcomes.

use std::sync::Arc;

use num_rational::BigRational;
use schemars::JsonSchema;
use serde::Serialize;

use super::array::DataArray;
use super::options::TableOptions;

/// Every unit's block and its potential outcome under every arm.
///
/// Units, arms and blocks are numbered from 0: units in row order, blocks by first appearance.
#[derive(Debug, Clone)]
pub struct Table {
    pub(crate) arm_labels: Vec<String>,
    pub(crate) unit_labels: Vec<String>,
    pub(crate) block_labels: Vec<String>,
    /// Each block's units, ascending.
    pub(crate) blocks: Vec<Vec<usize>>,
    pub(crate) block_of: Vec<usize>,
    /// Unit `k`'s outcome under arm `s` is at `k * arms + s`.
    pub(crate) outcomes: Vec<BigRational>,
    /// Whether each unit has no outcome; empty if all have.
    pub(crate) missing: Vec<bool>,
    /// The arm that each unit was assigned, if the table says.
    pub(crate) treatment: Option<Vec<usize>>,
    /// One list of sizes in arm order for each `--arm-sizes`.
    pub(crate) arm_sizes: Vec<Vec<usize>>,
    pub(crate) origin: Origin,
    /// The clusters, if they are nested in the blocks. Otherwise each block is one.
    pub(crate) nesting: Option<Nesting>,
    /// The design that `--assignments` lists.
    pub(crate) listed: Option<Arc<ListedDesign>>,
    /// The columns that were set aside for `data`.
    pub(crate) columns: DataColumns,
    /// The `data` that the claims in hand declare.
    pub(crate) data: Vec<DataArray<BigRational>>,
    /// A value for each name that the claim in hand binds `in reals`.
    pub(crate) reals: Vec<BigRational>,
    /// The file, so that it can be read again for claims that declare other columns.
    pub(crate) file: Option<Arc<(Vec<u8>, TableOptions)>>,
}

/// Clusters within blocks, numbered block by block.
#[derive(Debug, Clone)]
pub struct Nesting {
    pub labels: Vec<String>,
    /// Each cluster's units, ascending.
    pub clusters: Vec<Vec<usize>>,
    pub cluster_of: Vec<usize>,
}

/// A design given as a list.
#[derive(Debug, Clone, Default)]
pub struct ListedDesign {
    pub name: String,
    pub sha256: String,
    /// Distinct assignments, each with a positive weight that its probability is proportional to.
    pub assignments: Vec<(Vec<usize>, BigRational)>,
}

#[derive(Debug, Clone, Default)]
pub struct DataColumns {
    /// Each header with its numbers.
    pub numbers: Vec<(String, Vec<BigRational>)>,
    /// Each unit's line in the file.
    pub lines: Vec<usize>,
}

impl Nesting {
    /// From each cluster's label and units, block by block.
    pub fn new(labels: Vec<String>, clusters: Vec<Vec<usize>>) -> Self {
        let mut cluster_of = vec![0; clusters.iter().map(Vec::len).sum()];
        for (cluster, units) in clusters.iter().enumerate() {
            units.iter().for_each(|&unit| cluster_of[unit] = cluster);
        }
        Self {
            labels,
            clusters,
            cluster_of,
        }
    }
}

/// Where a table came from and how its columns were understood.
#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Origin {
    /// The file's name as given.
    pub name: String,
    /// SHA-256 of the file's bytes, in hexadecimal.
    pub sha256: String,
    /// Header of the block column.
    pub block_column: Option<String>,
    /// Header of the column of clusters within the blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cluster_column: Option<String>,
    /// Headers of the columns that claims declare as `data`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub data_columns: Vec<String>,
    /// Header of the column of unit labels.
    pub unit_column: Option<String>,
    /// Header of the column of assigned arms.
    pub treatment_column: Option<String>,
    /// Headers of the potential outcomes in arm order, or of the one observed outcome.
    pub outcome_columns: Vec<String>,
    /// Headers of the columns that were not used.
    pub ignored_columns: Vec<String>,
    /// What was assumed while reading, such as an encoding or a sharp null.
    pub notes: Vec<String>,
}

impl Table {
    /// A table with numbered units, arms and blocks, whose blocks are runs of adjacent units.
    pub(crate) fn numbered(block_sizes: &[usize], arms: usize, outcomes: Vec<BigRational>) -> Self {
        let numbers = |count: usize| (1..=count).map(|number| number.to_string()).collect();
        Self {
            arm_labels: numbers(arms),
            unit_labels: numbers(block_sizes.iter().sum()),
            block_labels: numbers(block_sizes.len()),
            outcomes,
            ..Self::skeleton(block_sizes, arms)
        }
    }

    /// The same without outcomes or labels, for formulas that read only sizes.
    pub(crate) fn skeleton(block_sizes: &[usize], arms: usize) -> Self {
        let mut block_of = Vec::new();
        let mut blocks = Vec::new();
        for (block, &size) in block_sizes.iter().enumerate() {
            blocks.push((block_of.len()..block_of.len() + size).collect());
            block_of.resize(block_of.len() + size, block);
        }
        Self {
            arm_labels: vec![String::new(); arms],
            unit_labels: Vec::new(),
            block_labels: Vec::new(),
            blocks,
            block_of,
            outcomes: Vec::new(),
            missing: Vec::new(),
            treatment: None,
            arm_sizes: Vec::new(),
            origin: Origin::default(),
            nesting: None,
            listed: None,
            columns: DataColumns::default(),
            data: Vec::new(),
            reals: Vec::new(),
            file: None,
        }
    }

    pub(crate) fn has_outcome(&self, unit: usize) -> bool {
        self.missing.get(unit) != Some(&true)
    }

    /// A unit's potential outcomes, in arm order.
    pub(crate) fn outcomes_of(&self, unit: usize) -> &[BigRational] {
        &self.outcomes[unit * self.arms()..][..self.arms()]
    }

    /// The number of units.
    pub fn units(&self) -> usize {
        self.block_of.len()
    }

    /// Whether it has no outcomes, and only a nominal arm.
    pub(crate) fn is_population(&self) -> bool {
        self.arms() == 1
    }

    /// The number of arms. A population has one, with no outcomes.
    pub fn arms(&self) -> usize {
        self.arm_labels.len()
    }

    /// The number of units in each block.
    pub fn block_sizes(&self) -> Vec<usize> {
        self.blocks.iter().map(Vec::len).collect()
    }

    /// A unit's potential outcome under an arm, or `None` if the table has no such cell.
    pub fn outcome(&self, unit: usize, arm: usize) -> Option<&BigRational> {
        (unit < self.units() && self.has_outcome(unit) && !self.is_population())
            .then(|| self.outcomes_of(unit).get(arm))?
    }

    /// Where the table came from and how it was read.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }
}
