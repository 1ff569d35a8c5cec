//! The results of `eval` and `dist`.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use super::report::{Input, JSON_FORMAT, TableSummary};
use super::value::Value;
use crate::language::Query;
use crate::table::Table;

/// The value of an expression on a table.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Evaluation {
    /// The version of this layout.
    pub format: u32,
    /// The value.
    pub value: Value,
    /// What was asked.
    #[serde(flatten)]
    pub(crate) context: Context,
}

/// The distribution of an expression over a design's assignments. True counts as 1 and false as 0.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Distribution {
    /// The version of this layout.
    pub format: u32,
    /// What was asked.
    #[serde(flatten)]
    pub(crate) context: Context,
    /// The mean, unless its exact fraction is past the limit on a number's size.
    pub mean: Option<Value>,
    /// The variance, likewise.
    pub variance: Option<Value>,
    /// Some quantiles.
    pub quantiles: Vec<Quantile>,
    /// The value at the table's treatment column, if there is one and the value is defined there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observed: Option<Observed>,
    /// Every value, ascending.
    pub points: Vec<Point>,
}

/// A question and what it was asked of.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Context {
    /// The version of `neyman`.
    pub version: String,
    /// The expression.
    pub expression: String,
    /// The design, as the language writes it.
    pub design: String,
    /// The design's assignments before any `given`, if the expression uses the design.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignments: Option<Value>,
    /// Every file that was read.
    pub inputs: Vec<Input>,
    /// The table.
    pub table: TableSummary,
    /// Cautions about the question.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub query: Arc<Query>,
}

/// A value and its probability.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Point {
    /// The value.
    pub value: Value,
    /// Its probability.
    pub probability: Value,
}

/// The smallest value `x` with `Pr(X <= x) >= level`.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Quantile {
    /// The level.
    pub level: Value,
    /// The value.
    pub value: Value,
}

/// The observed value and its tail probabilities.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Observed {
    /// The value.
    pub value: Value,
    /// Its tail probabilities. Ties count as in the tail.
    pub tails: Vec<Tail>,
}

/// A tail probability.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tail {
    /// Which assignments count.
    pub rule: String,
    /// Their probability.
    pub probability: Value,
}

impl Context {
    pub fn new(
        query: Arc<Query>,
        expression: &str,
        table: &Table,
        assignments: Option<Value>,
        notes: Vec<String>,
    ) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            expression: expression.to_owned(),
            design: query.design.to_string(),
            assignments,
            inputs: Input::all(Some(table), &query.files),
            table: TableSummary::new(table),
            notes,
            query,
        }
    }
}

impl Evaluation {
    pub(crate) fn new(value: Value, context: Context) -> Self {
        Self {
            format: JSON_FORMAT,
            value,
            context,
        }
    }
}
