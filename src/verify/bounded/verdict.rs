//! A sweep, as the report on its claim.

use super::sweep::{Finding, Sweep};
use super::{counterexample, failure_map};
use crate::evaluation::{Options, Stop};
use crate::language::Claim;
use crate::results::{ClaimReport, Command, Error, Verdict};

pub fn report_on(
    sweep: &Sweep,
    claim: &Claim,
    source: usize,
    options: &Options,
) -> Result<ClaimReport, Error> {
    let new_report = |verdict| ClaimReport::new(claim, source, Command::Prove, verdict);
    let mut report = new_report(sweep.verdict());
    report.reason = match (&sweep.stopped, report.verdict) {
        (Some((shape, Stop::Limit(limit))), verdict) => {
            let place = shape.as_ref().map_or_else(String::new, |shape| format!("at {shape}: "));
            let ending = if verdict == Verdict::Refuted { "larger shapes were not decided; " } else { "" };
            Some(format!("{ending}{place}{limit}"))
        }
        (Some((Some(shape), stop)), _) => return Err(Error::from_stop(stop.clone(), &shape.zero_table())),
        (_, Verdict::Skipped) => Some(sweep.unmet().reason(claim)),
        (_, Verdict::Tested) => Some("beyond the algebra, which decides identities, and inequalities up to degree 2, under linear equations".to_owned()),
        _ => None,
    };
    if matches!(report.verdict, Verdict::Refuted | Verdict::Undefined) {
        match counterexample::smallest(sweep, claim, options)? {
            Ok(witness) => report.witness = Some(witness),
            Err(limit) => {
                let reason =
                    format!("it appears to fail, but replaying the counterexample {limit}");
                return Ok(ClaimReport {
                    reason: Some(reason),
                    ..new_report(Verdict::Incomplete)
                });
            }
        }
        report.set_false_steps(sweep.false_steps());
        report.hides = failure_map::conditions(sweep, claim);
    }
    let searched = sweep
        .shapes
        .iter()
        .map(|(_, result)| result.tables_searched)
        .sum();
    let is_searched = sweep
        .shapes
        .iter()
        .any(|(_, result)| matches!(result.finding, Finding::Tested));
    Ok(ClaimReport {
        cases: sweep.cases(),
        tables_searched: is_searched.then_some(searched),
        grid: failure_map::grid(sweep),
        ..report
    })
}
