//! `check`: claims on one table.

use super::cases::{Findings, Judge, Thoroughness, Treatment, bind_all};
use super::witness::describe;
use crate::algebra::Exact;
use crate::design::Plan;
use crate::engine::{SharedValues, with_shared_values};
use crate::evaluation::{Engine, Evaluator, Options, Stop, plan_of};
use crate::language::Claim;
use crate::language::typed::{Op, Traits, Type};
use crate::results::{ClaimReport, Command, Error, Value, Verdict};
use crate::table::Table;

/// A failure on a table with at most so many assignments is confirmed by the reference evaluator.
const REPLAYED: u32 = 500;
/// The outcomes of draws are not counted beforehand, so their replay gets so many steps.
const REPLAYED_WORK: u64 = 5_000_000;

/// Decides one claim, of the file with this place among the sources.
pub fn check_claim(
    claim: &Claim,
    source: usize,
    table: &Table,
    options: &Options,
    shared: &mut SharedValues,
) -> Result<ClaimReport, Error> {
    let judged = with_shared_values(shared, table, &claim.design, options, |evaluator| {
        let judge = Judge {
            claim,
            table,
            treatment: Treatment::Recorded,
            thoroughness: Thoroughness::EveryStep,
        };
        let findings = judge.findings(evaluator)?;
        // Describing repeats a little of the work, which must not tip a decided claim over the limit.
        evaluator.meter().reset();
        let described = findings
            .failure()
            .map(|failure| describe(claim, table, evaluator, failure))
            .transpose()?;
        let value = if described.is_none() {
            first_value(claim, &findings, evaluator)
        } else {
            None
        };
        // A design that uses a claim's names is a different one in each case.
        let is_closed = claim
            .design
            .argument
            .as_ref()
            .is_none_or(|argument| argument.free.is_empty() && !claim.design.follows_draws());
        let plan = match is_closed {
            true => plan_of(evaluator, table, &claim.design).ok(),
            false => Plan::outline(table, claim.design.drawn_as()),
        };
        Ok((findings, described, value, plan.map(|plan| plan.count())))
    });
    let new_report = |verdict| ClaimReport::new(claim, source, Command::Check, verdict);
    let (findings, mut described, value, count) = match judged {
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
            missing: Some(what),
            ..
        } => {
            return Ok(ClaimReport {
                reason: Some(what.to_string()),
                ..new_report(Verdict::Skipped)
            });
        }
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

    if let Some(described) = &mut described
        && options.engine == Engine::Auto
        && count
            .as_ref()
            .is_some_and(|count| *count <= REPLAYED.into())
    {
        // A replay that meets a limit leaves the witness marked as not replayed.
        let options = match claim.traits().any_of(Traits::DRAWS) {
            true => &options.within_budget(REPLAYED_WORK),
            false => options,
        };
        let _ = described.replay(claim, table, options)?;
    }
    if let Some(limit) = &findings.cut_short {
        report.reason = Some(format!("more steps may be false: the rest {limit}"));
    }
    report.set_false_steps(findings.false_steps);
    let assignments = count
        .filter(|_| claim.traits().any_of(Traits::DESIGN) && !claim.design.is_absent)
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
    let check = claim.check.as_written();
    let line = matches!(check.op, Op::Chain(_)).then(|| &check.args[0])?;
    bind_all(claim, evaluator, findings.first_case.as_ref()?);
    (line.ty == Type::Number && !line.is_random())
        .then(|| evaluator.value(line, None).ok().map(Value::Number))?
}
