//! The results of `eval` and `dist`.

use std::sync::Arc;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use super::{Input, JSON_FORMAT, TableSummary, Value};
use crate::algebra::Exact;
use crate::engine::sum_of_fractions;
use crate::evaluation::Meter;
use crate::language::Query;
use crate::{Table, limits};

/// The levels of the reported quantiles, in fortieths.
const QUANTILES: [i64; 7] = [1, 2, 10, 20, 30, 38, 39];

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
pub(crate) struct Context {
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

impl Distribution {
    /// `points` are ascending, each with a weight that its probability is proportional to.
    pub(crate) fn new(
        points: &[(Exact, Exact)],
        observed: Option<Exact>,
        context: Context,
    ) -> Self {
        let weight_where = |counts: &dyn Fn(&Exact) -> bool| {
            points
                .iter()
                .filter(|(value, _)| counts(value))
                .fold(Exact::ZERO, |sum, (_, weight)| &sum + weight)
        };
        let total = weight_where(&|_| true);
        let raw_moment = |power: u32| {
            let terms = points
                .iter()
                .map(|(value, weight)| &value.pow(power) * weight);
            sum_of_fractions(terms, &Meter::allowing(limits::WORK / 4))
                .ok()
                .map(|sum| &sum / &total)
        };
        let mean = raw_moment(1);
        let variance = mean
            .as_ref()
            .and_then(|mean| Some(&raw_moment(2)? - &mean.pow(2)));
        let observed = observed.map(|observed| {
            let chance = |counts: &dyn Fn(&Exact) -> bool| &weight_where(counts) / &total;
            let (upper, lower) = (
                chance(&|value| *value >= observed),
                chance(&|value| *value <= observed),
            );
            let doubled = (&Exact::from(2i64) * (&upper).min(&lower)).min(Exact::ONE);
            let beyond = |centre: &Exact| {
                let mirrored = &(centre + centre) - &observed;
                let (low, high) = ((&mirrored).min(&observed), (&mirrored).max(&observed));
                chance(&|value| value <= low || value >= high)
            };
            let tails = [
                ("Pr(X >= observed)", Some(upper)),
                ("Pr(X <= observed)", Some(lower)),
                ("Pr(|X| >= |observed|)", Some(beyond(&Exact::ZERO))),
                (
                    "Pr(|X - mean| >= |observed - mean|)",
                    mean.as_ref().map(beyond),
                ),
                ("twice the smaller tail, at most 1", Some(doubled)),
            ];
            let tail = |(rule, chance): (&str, Option<Exact>)| {
                Some(Tail {
                    rule: rule.to_owned(),
                    probability: (&chance?).into(),
                })
            };
            Observed {
                value: (&observed).into(),
                tails: tails.into_iter().filter_map(tail).collect(),
            }
        });
        Self {
            format: JSON_FORMAT,
            context,
            mean: mean.as_ref().map(Value::from),
            variance: variance.as_ref().map(Value::from),
            quantiles: quantiles(points, &total),
            observed,
            points: (points.par_iter())
                .map(|(value, weight)| Point {
                    value: value.into(),
                    probability: (&(weight / &total)).into(),
                })
                .collect(),
        }
    }
}

fn quantiles(points: &[(Exact, Exact)], total: &Exact) -> Vec<Quantile> {
    let (mut taken, mut below) = (0, Exact::ZERO);
    let quantile = |fortieths: i64| {
        let level = &Exact::from(fortieths) / &40i64.into();
        let needed = &level * total;
        while below < needed {
            below = &below + &points[taken].1;
            taken += 1;
        }
        Quantile {
            level: (&level).into(),
            value: (&points[taken - 1].0).into(),
        }
    };
    QUANTILES.map(quantile).into()
}
