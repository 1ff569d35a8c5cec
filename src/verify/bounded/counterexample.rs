//! From a sweep's failures to what a reader is shown.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::one_shape::{ShapeResult, ShapeVerdict};
use super::setting::Setting;
use super::shape::Shape;
use super::shrink::{complexity, shrunk};
use super::subject::Subject;
use super::sweep::Sweep;
use super::symbolic::{FalseCase, analyse};
use crate::algebra::{Exact, Poly};
use crate::budget::Limit;
use crate::engine::{SharedValues, with_evaluator};
use crate::evaluation::{Stop, Unknowns};
use crate::language::Claim;
use crate::results::{Binding, Discrepancy, Error, Scope, Witness};
use crate::table::Table;
use crate::verify::witness::describe;

/// Shapes of the smallest failing size whose counterexamples are compared.
const RIVALS: usize = 6;
/// Polynomial terms that shrinking may evaluate, or else tables that it may check.
const SHRINK_TERMS: u64 = 3_000_000;
const SHRINK_TABLES: usize = 600;
/// Unknowns in those tables together, since a large table is slow to check.
const SHRINK_ENTRIES: usize = 300_000;
/// Shapes whose discrepancy is listed.
const DISCREPANCIES: usize = 8;

/// Steps for replaying a witness beyond the scope: some seconds. Past them it is shown unreplayed.
const LARGE_REPLAY_WORK: u64 = 200_000_000;

/// The shapes that show the gravest failure, each with a point that does.
fn gravest(results: &[(Shape, ShapeResult)]) -> impl Iterator<Item = (&Shape, &Vec<Exact>)> {
    let is_refuted = results
        .iter()
        .any(|(_, result)| matches!(result.verdict, ShapeVerdict::Refuted(_)));
    results
        .iter()
        .filter_map(move |(shape, result)| match &result.verdict {
            ShapeVerdict::Refuted(point) => Some((shape, point)),
            ShapeVerdict::Undefined(point) if !is_refuted => Some((shape, point)),
            _ => None,
        })
}

/// A witness, with the shape of its table.
pub struct Counterexample {
    pub shape: Shape,
    pub witness: Witness,
}

/// The smallest witness among results of which some fail, once replayed; or the limit that stopped the replay.
///
/// It is false and not undefined if any table on the way to it was.
pub fn smallest(
    subject: &Subject,
    results: &[(Shape, ShapeResult)],
    scope: Scope,
) -> Result<Result<Counterexample, Arc<Limit>>, Error> {
    let rivals = gravest(results).min_set_by_key(|(shape, _)| (shape.units(), shape.arms));
    let simplify = |(shape, point): (&Shape, &Vec<Exact>)| {
        let setting = Setting::of_shape(subject, shape).ok()?;
        Some((shape.clone(), simplified(subject, &setting, point), setting))
    };
    let simplest: Vec<_> = rivals
        .into_par_iter()
        .take(RIVALS)
        .filter_map(simplify)
        .collect();
    let (shape, simplified, setting) = (simplest.into_iter())
        .min_by_key(|(_, simplified, _)| (!simplified.is_false, complexity(&simplified.point)))
        .ok_or_else(|| disagreement(subject.claim))?;
    let table = setting.table(&simplified.point);
    let budget = (!scope.has(shape.units(), shape.arms)).then_some(LARGE_REPLAY_WORK);
    let with_table = |witness| Witness {
        table: Some(table.to_csv()),
        assignments: table.assignments_csv(),
        ..witness
    };
    Ok(
        witness_on(subject, &table, simplified.is_false, budget)?.map(|witness| Counterexample {
            shape,
            witness: with_table(witness),
        }),
    )
}

fn disagreement(claim: &Claim) -> Error {
    Error::Internal(format!(
        "algebra and the engine disagree on claim `{}`; please report this with the claim file",
        claim.name()
    ))
}

/// The failure on a table that is known to have one. With a `budget`, the replay is given up past it.
pub fn witness_on(
    subject: &Subject,
    table: &Table,
    is_false: bool,
    budget: Option<u64>,
) -> Result<Result<Witness, Arc<Limit>>, Error> {
    let Subject { claim, options, .. } = subject;
    let described = with_evaluator(table, &claim.design, options, |evaluator| {
        let findings = subject.judge(table).findings(evaluator)?;
        evaluator.meter().reset();
        let failure = findings
            .failure()
            .filter(|failure| failure.undefined.is_none() || !is_false);
        failure
            .map(|failure| describe(claim, table, evaluator, failure))
            .transpose()
    });
    let replayed = match described {
        Ok(described) => {
            let mut described = described.ok_or_else(|| disagreement(claim))?;
            match budget {
                None => described
                    .replay(claim, table, options)?
                    .map(|()| described.witness),
                Some(steps) => Ok(described
                    .replay(claim, table, &options.within_budget(steps))
                    .map(|_| described.witness)?),
            }
        }
        Err(stop) => Err(stop),
    };
    match replayed {
        Ok(witness) => Ok(Ok(witness)),
        Err(Stop::Limit(limit)) => Ok(Err(limit)),
        Err(stop) => Err(Error::from_stop(stop, table)),
    }
}

pub struct Simplified {
    pub point: Vec<Exact>,
    /// Whether some case is false there, and not only undefined.
    pub is_false: bool,
}

/// With the finite unknowns as they are at a point that fails.
fn false_cases(subject: &Subject, setting: &Setting, failing: &[Exact]) -> Vec<FalseCase> {
    let analysis = analyse(
        subject,
        setting,
        &setting.finite_part(failing),
        &mut SharedValues::default(),
    );
    analysis
        .map(|analysis| analysis.false_cases)
        .unwrap_or_default()
}

pub fn simplified(subject: &Subject, setting: &Setting, start: &[Exact]) -> Simplified {
    let unknowns = &setting.unknowns;
    // What algebra found says nothing of other values of the finite unknowns.
    let cases = if unknowns.has_finite() {
        Vec::new()
    } else {
        false_cases(subject, setting, start)
    };
    if let Some(start) = cases
        .iter()
        .map(|case| &case.point)
        .min_by_key(|point| complexity(point))
    {
        let attempts = SHRINK_TERMS / cases.iter().map(|case| case.fails.weight()).sum::<u64>();
        let fails = |point: &[Exact]| cases.iter().any(|case| case.fails.holds_at(point));
        let attempts = (attempts as usize).clamp(SHRINK_TABLES, 20_000);
        return Simplified {
            point: shrunk(start.clone(), unknowns, attempts, fails),
            is_false: true,
        };
    }
    let is_false = |point: &[Exact]| {
        subject
            .findings_at(setting, point)
            .is_ok_and(|findings| findings.refutation.is_some())
    };
    let tables = SHRINK_TABLES.min(SHRINK_ENTRIES / start.len().max(1));
    let mut false_at = Some(start.to_vec()).filter(|point| is_false(point));
    if false_at.is_none() {
        let point = shrunk(start.to_vec(), unknowns, tables, |point| {
            let findings = subject.findings_at(setting, point).unwrap_or_default();
            if findings.refutation.is_some() {
                false_at.get_or_insert_with(|| point.to_vec());
            }
            findings.undefined.is_some()
        });
        if false_at.is_none() {
            return Simplified {
                point,
                is_false: false,
            };
        }
    }
    Simplified {
        point: shrunk(false_at.unwrap_or_default(), unknowns, tables, is_false),
        is_false: true,
    }
}

/// How the sides of the first false step differ, on the smallest failing shapes.
pub fn discrepancies(subject: &Subject, sweep: &Sweep) -> Vec<Discrepancy> {
    let discrepancy = |(shape, point): (&Shape, &Vec<Exact>)| {
        let setting = Setting::of_shape(subject, shape).ok()?;
        let case = false_cases(subject, &setting, point)
            .into_iter()
            .min_by_key(|case| case.step)?;
        let [left, right] = case.sides?;
        let ratio = left
            .terms()
            .first()
            .zip(right.terms().first())
            .map(|(left, right)| &left.1 / &right.1);
        let bindings = Binding::all(&case.bound, &setting.template);
        Some(Discrepancy {
            shape: std::iter::once(shape.to_string())
                .chain(bindings.iter().map(Binding::to_string))
                .join("; "),
            ratio: ratio
                .filter(|ratio| right.scaled(ratio) == left)
                .map(|ratio| (&ratio).into()),
            difference: written(&left.minus(&right), &setting.unknowns),
        })
    };
    gravest(&sweep.shapes)
        .take(DISCREPANCIES)
        .filter_map(discrepancy)
        .collect()
}

fn written(poly: &Poly<Exact>, unknowns: &Unknowns) -> String {
    let mut text = String::new();
    for (monomial, coefficient) in poly.terms() {
        let power = |(exponent, &variable): (usize, &u32)| match (
            unknowns.name(variable as usize),
            exponent,
        ) {
            (unknown, 1) => unknown,
            (unknown, _) => format!("{unknown}^{exponent}"),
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
