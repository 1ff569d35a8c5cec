//! A distribution's mean, variance, quantiles and tails.

use itertools::Itertools;
use rayon::prelude::*;

use crate::algebra::{Exact, sum_of_fractions};
use crate::budget::{Meter, caps};
use crate::design::{Plan, Rule};
use crate::results::{Context, Distribution, JSON_FORMAT, Observed, Point, Quantile, Tail, Value};

/// The levels of the reported quantiles, in fortieths.
const QUANTILES: [i64; 7] = [1, 2, 10, 20, 30, 38, 39];

/// `points` are ascending, each with a weight that its probability is proportional to.
pub fn summarised(
    points: &[(Exact, Exact)],
    observed: Option<Exact>,
    context: Context,
) -> Distribution {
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
        sum_of_fractions(terms, &Meter::allowing(caps::WORK / 4))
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
    Distribution {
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

/// A note if the blocks give the arms different shares, which moves a pooled statistic's centre.
pub fn uneven_shares(plan: &Plan) -> Option<String> {
    let sizes = plan.groups.iter().filter_map(|group| match &group.rule {
        Rule::Fixed(sizes) => Some((sizes, group.members.len())),
        _ => None,
    });
    let differs = sizes
        .tuple_windows()
        .any(|((first, first_total), (second, second_total))| {
            (first.iter().zip(second)).any(|(a, b)| a * second_total != b * first_total)
        });
    differs.then(|| {
        "the blocks give the arms different shares, so a statistic that ignores them, such as a plain difference in means, is off centre".to_owned()
    })
}
