//! `check`: claims on one table.

use itertools::Itertools;

use super::cases::{Findings, Thoroughness, bind_all, judge};
use super::witness::describe;
use crate::algebra::Exact;
use crate::design::{arm_sizes_fit, unused_arm_sizes};
use crate::engine::{Carried, with_carried};
use crate::evaluation::{self, Evaluator, Stop};
use crate::language::Claim;
use crate::language::library::Place;
use crate::language::typed::{Op, Traits, Type};
use crate::threads::{in_order_until, in_pool};
use crate::{ClaimReport, Claims, Command, Engine, Error, Options, Report, Table, Value, Verdict};

/// A failure on a table with at most so many assignments is confirmed by the reference evaluator.
const REPLAYED: u32 = 500;

/// With more outcomes than this, claims go in runs that share what they find. The runs are cut by
/// count alone, so that the work charged to a claim does not depend on the number of threads.
const LARGE_TABLE: usize = 2_000;
const RUN: usize = 12;
/// Each run holds memory in proportion to the table, and its blocks are worked on in parallel anyway.
const RUNS_AT_ONCE: usize = 2;

/// Checks every claim of these files on one table.
pub fn check(table: &Table, sources: &[Claims], options: &Options) -> Result<Report, Error> {
    arm_sizes_fit(table).map_err(Error::Usage)?;
    let is_large = table.units() * table.arms() > LARGE_TABLE;
    let (run_length, at_once) = if is_large {
        (RUN, RUNS_AT_ONCE)
    } else {
        (1, usize::MAX)
    };
    let files = sources.iter().zip(0..);
    let runs = files
        .flat_map(|(file, source)| file.claims.chunks(run_length).map(move |run| (run, source)))
        .collect_vec();
    let progress = options
        .progress
        .claims
        .begin(runs.iter().map(|(run, _)| run.len() as u64).sum());
    let check_run = |&(run, source): &(&[(Claim, Place)], usize)| {
        let mut carried = Carried::default();
        let reports = run
            .iter()
            .map(|(claim, _)| check_claim(claim, source, table, options, &mut carried));
        reports
            .inspect(|_| progress.advance(1))
            .collect::<Result<Vec<_>, _>>()
    };
    let reports = in_pool(options, || {
        in_order_until(&runs, at_once, check_run, Result::is_err)
            .into_iter()
            .flatten_ok()
            .collect()
    })?;
    let mut report = Report::new(Command::Check, sources, Some(table), None, reports);
    let unused = unused_arm_sizes(
        table,
        report.claims.iter().map(|found| found.claim.design.scheme),
    );
    report
        .table
        .iter_mut()
        .for_each(|summary| summary.origin.notes.extend(unused.clone()));
    Ok(report)
}

fn check_claim(
    claim: &Claim,
    source: usize,
    table: &Table,
    options: &Options,
    carried: &mut Carried,
) -> Result<ClaimReport, Error> {
    let judged = with_carried(carried, table, &claim.design, options, |evaluator| {
        let findings = judge(claim, evaluator, Thoroughness::EveryStep)?;
        // Describing repeats a little of the work, which must not tip a decided claim over the limit.
        evaluator.meter().rewind(0);
        let described = findings
            .failure()
            .map(|failure| describe(claim, table, evaluator, failure))
            .transpose()?;
        let value = if described.is_none() {
            first_value(claim, &findings, evaluator)
        } else {
            None
        };
        Ok((findings, described, value))
    });
    let new_report = |verdict| ClaimReport::new(claim, source, Command::Check, verdict);
    let (findings, mut described, value) = match judged {
        Ok(judged) => judged,
        Err(Stop::Limit(limit)) => {
            return Ok(ClaimReport {
                reason: Some(limit.to_string()),
                ..new_report(Verdict::Incomplete)
            });
        }
        Err(stop) => return Err(Error::from_stop(stop, table)),
    };
    let mut report = match &findings {
        Findings {
            refutation: Some(_),
            ..
        } => new_report(Verdict::Refuted),
        Findings {
            undefined: Some(_), ..
        } => new_report(Verdict::Undefined),
        Findings {
            cases: 0, unmet, ..
        } => {
            return Ok(ClaimReport {
                reason: Some(unmet.reason(claim)),
                ..new_report(Verdict::Skipped)
            });
        }
        _ => new_report(Verdict::Holds),
    };
    let count = evaluation::plan(table, &claim.design, None)
        .ok()
        .map(|plan| plan.count());
    if let Some(described) = &mut described
        && options.engine == Engine::Auto
        && count
            .as_ref()
            .is_some_and(|count| *count <= REPLAYED.into())
    {
        // A replay that meets a limit leaves the witness marked as not replayed.
        let _ = described.replay(claim, table, options)?;
    }
    if let Some(Stop::Limit(limit)) = &findings.cut_short {
        report.reason = Some(format!("more steps may be false: the rest {limit}"));
    }
    report.set_false_steps(findings.false_steps);
    let assignments = count
        .filter(|_| claim.traits().any_of(Traits::DESIGN))
        .map(|count| Value::from(&Exact::from(count)));
    Ok(ClaimReport {
        cases: findings.cases,
        assignments,
        value,
        witness: described.map(|described| described.witness),
        ..report
    })
}

/// The number on a chain's first line, in the first case.
fn first_value(claim: &Claim, findings: &Findings, evaluator: &mut dyn Evaluator) -> Option<Value> {
    let line = matches!(claim.check.op, Op::Chain(_)).then(|| &claim.check.args[0])?;
    bind_all(claim, evaluator, findings.first_case.as_ref()?);
    (line.ty == Type::Number && !line.is_random())
        .then(|| evaluator.value(line, None).ok().map(Value::Number))?
}
