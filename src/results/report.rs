//! The report of `check`, `prove` and `repair`: its inputs, its claims, and how the run ended.

use itertools::Itertools;
use schemars::JsonSchema;
use serde::Serialize;

use super::claim::{ClaimReport, Command, Verdict};
use super::document::DocumentSummary;
use super::scope::Scope;
use super::status::Status;
use crate::evaluation::Shard;
use crate::language::{ClaimFile, Claims};
use crate::table::{Origin, Table};

/// The version of the JSON layout. Fields may be added without changing it.
pub const JSON_FORMAT: u32 = 1;

/// What was found for each claim.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// The version of `neyman`.
    pub version: String,
    /// The job that was run.
    pub command: Command,
    /// Every file that was read.
    pub inputs: Vec<Input>,
    /// The table, for `check`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<TableSummary>,
    /// The tables that a verdict covers, for `prove` and `repair`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope: Option<Scope>,
    /// Which part of the claims it has, such as `2/5`, if not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
    /// The claims, in the order of their files.
    pub claims: Vec<ClaimReport>,
    /// How each document was read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub documents: Vec<DocumentSummary>,
    #[serde(skip)]
    pub(crate) sources: Vec<Claims>,
}

/// A file that was read.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Input {
    /// Its path as given, or its bundled name.
    pub name: String,
    /// SHA-256 of its bytes, in hexadecimal.
    pub sha256: String,
    /// What was assumed while reading it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// How a table was read.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct TableSummary {
    /// The file and its columns.
    #[serde(flatten)]
    pub origin: Origin,
    /// The number of units.
    pub units: usize,
    /// The arms' labels: the first is `arm(1)`. A population has none.
    pub arms: Vec<String>,
    /// The number of units in each block.
    pub block_sizes: Vec<usize>,
}

impl Report {
    pub(crate) fn new(
        command: Command,
        shard: Option<Shard>,
        sources: &[Claims],
        table: Option<&Table>,
        scope: Option<Scope>,
        claims: Vec<ClaimReport>,
    ) -> Self {
        Self {
            format: JSON_FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            command,
            inputs: Input::all(table, sources.iter().flat_map(|source| &source.files)),
            table: table.map(TableSummary::new),
            scope,
            shard: shard.map(|shard| shard.to_string()),
            claims,
            documents: sources.iter().filter_map(DocumentSummary::of).collect(),
            sources: sources.to_vec(),
        }
    }

    /// Makes `tested` fail, as `--require-proof` does.
    pub fn require_proof(&mut self) {
        self.claims
            .iter_mut()
            .filter(|claim| claim.verdict == Verdict::Tested)
            .for_each(|claim| claim.as_expected = false);
    }

    /// Makes every verdict fail that holds only up to some size, as `--require-all-sizes` does.
    pub fn require_all_sizes(&mut self) {
        for claim in &mut self.claims {
            claim.as_expected &= claim.covers.as_ref().is_none_or(|covers| covers.all_sizes);
        }
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        if self.claims.iter().any(ClaimReport::fails) {
            Status::Failed
        } else if self.claims.iter().any(|claim| !claim.as_expected)
            // The claims that apply may all be in other shards.
|| (self.shard.is_none() && self.claims.iter().all(|claim| claim.verdict == Verdict::Skipped))
        {
            Status::Undecided
        } else {
            Status::Passed
        }
    }
}

impl Input {
    pub(crate) fn all<'f>(
        table: Option<&Table>,
        files: impl IntoIterator<Item = &'f ClaimFile>,
    ) -> Vec<Self> {
        let listed = table
            .and_then(|table| table.listed.as_ref())
            .map(|listed| Input {
                name: listed.name.clone(),
                sha256: listed.sha256.clone(),
                note: None,
            });
        let table = table.map(|table| Input {
            name: table.origin.name.clone(),
            sha256: table.origin.sha256.clone(),
            note: None,
        });
        let files = files.into_iter().map(|file| Input {
            name: file.source.name.clone(),
            sha256: file.sha256.clone(),
            note: file.note.clone(),
        });
        table
            .into_iter()
            .chain(listed)
            .chain(files)
            .unique_by(|input| (input.name.clone(), input.sha256.clone()))
            .collect()
    }
}

impl TableSummary {
    pub(crate) fn new(table: &Table) -> Self {
        Self {
            origin: table.origin.clone(),
            units: table.units(),
            arms: match table.is_population() {
                true => Vec::new(),
                false => table.arm_labels.clone(),
            },
            block_sizes: table.block_sizes(),
        }
    }
}
