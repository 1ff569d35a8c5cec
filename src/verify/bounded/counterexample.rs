//! From a sweep's failures to what a reader is shown.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::shapes::Shape;
use super::shrink::{complexity, shrunk};
use super::sweep::{Finding, Sweep, judge_table};
use super::symbolic::analyse;
use crate::algebra::{Exact, Poly};
use crate::budget::Limit;
use crate::engine::with_evaluator;
use crate::evaluation::{Options, Stop};
use crate::language::Claim;
use crate::results::{Binding, Discrepancy, Error, Verdict, Witness};
use crate::verify::cases::{Thoroughness, judge};
use crate::verify::witness::describe;

/// Shapes of the smallest failing size whose counterexamples are compared.
const RIVALS: usize = 6;
/// Polynomial terms that shrinking may evaluate, or else tables that it may check.
const SHRINK_TERMS: u64 = 3_000_000;
const SHRINK_TABLES: usize = 600;
/// Shapes whose discrepancy is listed.
const DISCREPANCIES: usize = 8;

/// The shapes that show the sweep's verdict, each with outcomes that do.
fn failing(sweep: &Sweep) -> impl Iterator<Item = (&Shape, &Vec<Exact>)> {
    let refuted = sweep.verdict() == Verdict::Refuted;
    sweep
        .shapes
        .iter()
        .filter_map(move |(shape, result)| match &result.finding {
            Finding::Refuted(outcomes) => Some((shape, outcomes)),
            Finding::Undefined(outcomes) if !refuted => Some((shape, outcomes)),
            _ => None,
        })
}

/// The smallest witness of a failing sweep, once replayed; or the limit that stopped the replay.
pub fn smallest(
    sweep: &Sweep,
    claim: &Claim,
    options: &Options,
) -> Result<Result<Witness, Arc<Limit>>, Error> {
    let refuted = sweep.verdict() == Verdict::Refuted;
    let rivals = failing(sweep).min_set_by_key(|(shape, _)| (shape.units(), shape.arms));
    let simplest: Vec<_> = rivals
        .into_par_iter()
        .take(RIVALS)
        .map(|(shape, outcomes)| (shape, simplified(claim, shape, outcomes, refuted, options)))
        .collect();
    let disagreement = || {
        Error::Internal(format!(
            "algebra and the engine disagree on claim `{}`; please report this with the claim file",
            claim.name()
        ))
    };
    let (shape, outcomes) = simplest
        .into_iter()
        .min_by_key(|(_, outcomes)| complexity(outcomes))
        .ok_or_else(disagreement)?;
    let table = shape.table(&outcomes);
    let described = with_evaluator(&table, &claim.design, options, |evaluator| {
        let findings = judge(claim, evaluator, Thoroughness::EveryStep)?;
        evaluator.meter().rewind(0);
        let failure = findings
            .failure()
            .filter(|failure| failure.undefined.is_none() == refuted);
        failure
            .map(|failure| describe(claim, &table, evaluator, failure))
            .transpose()
    });
    let replayed = match described {
        Ok(described) => {
            let mut described = described.ok_or_else(disagreement)?;
            described
                .replay(claim, &table, options)?
                .map(|()| described.witness)
        }
        Err(stop) => Err(stop),
    };
    match replayed {
        Ok(witness) => Ok(Ok(Witness {
            table: Some(table.to_csv()),
            ..witness
        })),
        Err(Stop::Limit(limit)) => Ok(Err(limit)),
        Err(stop) => Err(Error::from_stop(stop, &table)),
    }
}

fn simplified(
    claim: &Claim,
    shape: &Shape,
    outcomes: &[Exact],
    refuted: bool,
    options: &Options,
) -> Vec<Exact> {
    let cases = analyse(claim, shape, options)
        .map(|analysis| analysis.false_cases)
        .unwrap_or_default();
    match cases
        .iter()
        .map(|case| &case.point)
        .min_by_key(|point| complexity(point))
    {
        Some(start) => {
            let attempts = SHRINK_TERMS / cases.iter().map(|case| case.fails.weight()).sum::<u64>();
            let fails = |point: &[Exact]| cases.iter().any(|case| case.fails.holds_at(point));
            shrunk(
                start.clone(),
                shape.arms,
                (attempts as usize).clamp(SHRINK_TABLES, 20_000),
                fails,
            )
        }
        None => shrunk(outcomes.to_vec(), shape.arms, SHRINK_TABLES, |point| {
            let findings = judge_table(claim, shape, point, options);
            findings.is_ok_and(|findings| {
                if refuted {
                    findings.refutation.is_some()
                } else {
                    findings.undefined.is_some()
                }
            })
        }),
    }
}

/// How the sides of the first false step differ, on the smallest failing shapes.
pub fn discrepancies(sweep: &Sweep, claim: &Claim, options: &Options) -> Vec<Discrepancy> {
    let discrepancy = |(shape, _): (&Shape, _)| {
        let case = analyse(claim, shape, options)
            .ok()?
            .false_cases
            .into_iter()
            .min_by_key(|case| case.step)?;
        let [left, right] = case.sides?;
        let ratio = left
            .terms()
            .first()
            .zip(right.terms().first())
            .map(|(left, right)| &left.1 / &right.1);
        let bindings = Binding::all(&case.bound, &shape.zero_table());
        Some(Discrepancy {
            shape: std::iter::once(shape.to_string())
                .chain(bindings.iter().map(Binding::to_string))
                .join("; "),
            ratio: ratio
                .filter(|ratio| right.scaled(ratio) == left)
                .map(|ratio| (&ratio).into()),
            difference: written(&left.minus(&right), shape.arms),
        })
    };
    failing(sweep)
        .take(DISCREPANCIES)
        .filter_map(discrepancy)
        .collect()
}

fn written(poly: &Poly<Exact>, arms: usize) -> String {
    let mut text = String::new();
    for (monomial, coefficient) in poly.terms() {
        let power = |(exponent, &cell): (usize, &u32)| {
            let outcome = format!(
                "y[{}, {}]",
                cell as usize / arms + 1,
                cell as usize % arms + 1
            );
            if exponent == 1 {
                outcome
            } else {
                format!("{outcome}^{exponent}")
            }
        };
        let size = Some(coefficient.abs())
            .filter(|size| !size.is_one() || monomial.is_empty())
            .map(|size| size.to_string());
        text += match (text.is_empty(), coefficient.sign().is_lt()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &size
            .into_iter()
            .chain(monomial.iter().dedup_with_count().map(power))
            .join(" * ");
    }
    if text.is_empty() {
        "0".to_owned()
    } else {
        text
    }
}
