//! `check` for a claim with real parameters, which stay unknown on a user's table too.

use super::counterexample::{Simplified, simplified, witness_on};
use super::one_shape::{ShapeVerdict, decide_pinned};
use super::search;
use super::setting::Setting;
use super::subject::Subject;
use super::symmetry::Shortcuts;
use super::verdict::NO_CASE_FOUND;
use crate::algebra::Leads;
use crate::engine::SharedValues;
use crate::evaluation::{Options, Stop};
use crate::language::Claim;
use crate::results::{ClaimReport, Command, Error, Verdict};
use crate::table::Table;
use crate::verify::cases::Treatment;

/// Steps for replaying a failure: a fraction of a second.
const REPLAY_WORK: u64 = 10_000_000;

/// `source` is the place of the claim's file among the report's.
pub fn check_for_all_reals(
    claim: &Claim,
    source: usize,
    table: &Table,
    options: &Options,
) -> Result<ClaimReport, Error> {
    let subject = Subject {
        claim,
        options: options.clone(),
        shortcuts: Shortcuts::default(),
        treatment: Treatment::Recorded,
    };
    let setting = Setting::of_table(claim, table);
    let with_reason = |verdict, reason: Option<String>| ClaimReport {
        reason,
        ..ClaimReport::new(claim, source, Command::Check, verdict)
    };
    let tables = |leads: &Leads| search::tables(&setting, 1, leads);
    let result = match decide_pinned(
        &subject,
        &setting,
        &setting.all_open(),
        &mut SharedValues::default(),
        tables,
    ) {
        Ok(result) => result,
        Err(Stop::Limit(limit)) => {
            return Ok(with_reason(Verdict::Incomplete, Some(limit.to_string())));
        }
        Err(Stop::Missing(what)) => {
            return Ok(with_reason(Verdict::Skipped, Some(what.to_string())));
        }
        Err(stop) => return Err(Error::from_stop(stop, table)),
    };
    let mut report = match &result.verdict {
        ShapeVerdict::NeverMet => with_reason(Verdict::Skipped, Some(NO_CASE_FOUND.to_owned())),
        ShapeVerdict::Unmet => with_reason(Verdict::Skipped, Some(result.unmet.reason(claim))),
        ShapeVerdict::Proved => with_reason(Verdict::Holds, None),
        ShapeVerdict::Tested => ClaimReport {
            tables_searched: Some(result.tables_searched),
            ..with_reason(
                Verdict::Tested,
                result.undecided.as_ref().map(ToString::to_string),
            )
        },
        ShapeVerdict::Undefined(point) | ShapeVerdict::Refuted(point) => {
            let Simplified { point, is_false } = simplified(&subject, &setting, point);
            match witness_on(
                &subject,
                &setting.table(&point),
                is_false,
                Some(REPLAY_WORK),
            )? {
                Ok(witness) => {
                    let verdict = if witness.undefined.is_some() {
                        Verdict::Undefined
                    } else {
                        Verdict::Refuted
                    };
                    ClaimReport {
                        witness: Some(witness),
                        ..with_reason(verdict, None)
                    }
                }
                Err(limit) => with_reason(Verdict::Incomplete, Some(limit.to_string())),
            }
        }
    };
    report.set_false_steps(result.false_steps);
    Ok(ClaimReport {
        cases: result.cases,
        ..report
    })
}
