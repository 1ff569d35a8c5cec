//! The wording that every format shares. It is raw text: each renderer escapes it in its own way.

use itertools::Itertools;

use super::numbers::decimal;
use crate::input::text::{counted, grouped, shortened};
use crate::language::Expectation;
use crate::language::typed::Traits;
use crate::results::{
    ClaimReport, Command, Coverage, Distribution, GridCell, Repair, Replay, Report, Status, Value,
    Verdict, Witness,
};

/// A label and what it says.
pub type Fact = (&'static str, String);

/// Entries of a list, and characters of a formula, that are shown before the rest is left out.
pub const LISTED: usize = 12;
pub const FORMULA: usize = 110;

impl Verdict {
    /// The verdict as reports write it.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Proved => "proved",
            Verdict::Tested => "tested",
            Verdict::Refuted => "refuted",
            Verdict::Undefined => "undefined",
            Verdict::Skipped => "skipped",
            Verdict::Incomplete => "incomplete",
            Verdict::Unread => "unread",
            Verdict::Ambiguous => "ambiguous",
        }
    }
}

impl Command {
    pub(super) fn word(self) -> &'static str {
        match self {
            Command::Check => "check",
            Command::Prove => "prove",
            Command::Repair => "repair",
        }
    }
}

pub fn listed(items: &[impl ToString]) -> String {
    let shown = items
        .iter()
        .take(LISTED)
        .map(|item| shortened(&item.to_string(), 60))
        .join(", ");
    if items.len() > LISTED {
        format!("{shown}, … ({} in all)", grouped(items.len()))
    } else {
        shown
    }
}

pub fn coverage(covers: &Coverage, grid: &[GridCell]) -> String {
    if covers.all_sizes {
        return match covers.max_arms {
            Some(arms) => format!("all sizes, up to {arms} arms"),
            None => "all sizes".to_owned(),
        };
    }
    let naturals = covers
        .max_natural
        .map(|last| format!(", and `naturals` up to {last}"));
    bounded_coverage(covers, grid) + &naturals.unwrap_or_default()
}

fn bounded_coverage(covers: &Coverage, grid: &[GridCell]) -> String {
    if covers.limited_by_work {
        let most_units = grid
            .iter()
            .map(|cell| (cell.arms, cell.units))
            .into_grouping_map()
            .max();
        let mut bounds = most_units
            .into_iter()
            .sorted()
            .map(|(arms, units)| match arms {
                1 => counted(units, "unit"),
                _ => format!("{units} units with {arms} arms"),
            });
        return format!("up to {} (a fixed budget of work)", bounds.join(", "));
    }
    let maxima = [
        (covers.max_units, "unit"),
        (covers.max_arms, "arm"),
        (covers.max_blocks, "block"),
    ];
    let mut bounds = maxima
        .into_iter()
        .filter_map(|(most, noun)| Some(counted(most?, noun)));
    format!("up to {}", bounds.join(", "))
}

/// The few words that follow a claim's verdict.
pub fn remark(claim: &ClaimReport) -> String {
    let expected = claim.expect.map(Expectation::word);
    let covered = claim
        .covers
        .as_ref()
        .map(|covers| coverage(covers, &claim.grid));
    let mut parts = Vec::from_iter(match claim.verdict {
        Verdict::Holds => claim.value.as_ref().map(Value::readable),
        Verdict::Proved => covered,
        Verdict::Tested => {
            let searched = claim.tables_searched.unwrap_or(0);
            Some(covered.map_or_else(
                || {
                    format!(
                        "no counterexample at {} of the parameters",
                        counted(searched, "value")
                    )
                },
                |covered| {
                    format!(
                        "no counterexample in {} of {covered}",
                        counted(searched, "table")
                    )
                },
            ))
        }
        _ => None,
    });
    parts.extend(
        claim
            .last_natural
            .map(|last| format!("`naturals` up to {last}")),
    );
    parts.extend(
        claim
            .beyond_scope
            .as_ref()
            .map(|_| "FAILS BEYOND THE SCOPE".to_owned()),
    );
    parts.extend(match (claim.verdict, expected) {
        (Verdict::Skipped | Verdict::Incomplete, _) => None,
        (Verdict::Tested, None) if claim.fails() => {
            Some("NOT PROVED, and a proof is required".to_owned())
        }
        (Verdict::Proved, None) if claim.fails() => {
            Some("NOT FOR ALL SIZES, and that is required".to_owned())
        }
        (Verdict::Unread | Verdict::Ambiguous, _) if !claim.as_expected => None,
        (_, None) => claim.fails().then(|| "NOT AS EXPECTED".to_owned()),
        (_, Some(expected)) if claim.fails() => {
            Some(format!("NOT AS EXPECTED: it should be {expected}"))
        }
        (Verdict::Holds, _) => Some("the known failure does not show on this table".to_owned()),
        _ => Some("as expected".to_owned()),
    });
    parts.join("; ")
}

/// Why a claim was not decided, or how it fails, apart from its witness's table and values.
pub fn diagnosis(claim: &ClaimReport) -> Vec<Fact> {
    let mut facts = Vec::from_iter(claim.reason.clone().map(|reason| ("why", reason)));
    let bounded = claim.covers.as_ref().filter(|_| claim.reason.is_none());
    facts.extend(bounded.and_then(|covers| Some(("why bounded", covers.why.clone()?))));
    facts.extend(claim.notes.iter().map(|note| ("note", note.clone())));
    if claim.step_count() > 1 && !claim.steps.is_empty() {
        facts.push((
            "false steps",
            format!(
                "{} of {}",
                claim.steps.iter().join(", "),
                claim.step_count()
            ),
        ));
    }
    facts.extend(claim.faulty_lines.iter().map(|line| {
        (
            "faulty line",
            format!(
                "{} of the chain ({}, line {}): {}",
                line.number,
                claim.file,
                line.line,
                shortened(&line.text, FORMULA)
            ),
        )
    }));
    facts.extend((!claim.hides.is_empty()).then(|| ("fails", claim.hides.join("; "))));
    let Some(witness) = &claim.witness else {
        return facts;
    };
    let step = witness
        .step
        .filter(|_| claim.step_count() > 1)
        .map(|step| format!("step {step}"));
    let case = step
        .into_iter()
        .chain(witness.bindings.iter().map(ToString::to_string))
        .join(", ");
    facts.extend((!case.is_empty()).then_some(("case", case)));
    facts.extend(
        witness
            .assignment
            .as_ref()
            .map(|arms| ("assignment", listed(arms))),
    );
    facts.extend((!witness.draws.is_empty()).then(|| ("draws", listed(&witness.draws))));
    facts.extend(
        witness
            .undefined
            .as_ref()
            .map(|undefined| ("cause", undefined.to_string())),
    );
    facts
}

/// A witness's values: a label, the value, and the formula that has it. Terms have no label.
pub fn values(witness: &Witness) -> Vec<(&'static str, String, String)> {
    let mut rows = Vec::new();
    for (index, side) in witness.sides.iter().enumerate() {
        let label = match (witness.sides.len(), index) {
            (2, 0) => "left",
            (2, _) => "right",
            _ => "value",
        };
        rows.push((label, side.value.readable(), side.text.clone()));
        rows.extend(
            side.terms
                .iter()
                .map(|term| ("", term.value.readable(), term.text.clone())),
        );
    }
    rows.extend(
        witness
            .difference
            .as_ref()
            .map(|difference| ("difference", difference.readable(), String::new())),
    );
    rows
}

pub fn replay(claim: &ClaimReport) -> Option<&'static str> {
    let has_draws = claim
        .claim
        .as_ref()
        .is_some_and(|own| own.traits().any_of(Traits::DRAWS));
    claim.witness.as_ref()?.replay.map(|replay| match replay {
        Replay::WholeTable if has_draws => "by the reference evaluator, on every outcome",
        Replay::WholeTable => "by the reference evaluator, on every assignment",
        Replay::BlockByBlock => {
            "by the reference evaluator, block by block: the whole table has too many assignments"
        }
    })
}

/// How far a correction is proved.
pub fn proof_of(repair: &Repair) -> String {
    match &repair.covers {
        // The bounds would be different for each number of arms.
        Some(covers) if covers.limited_by_work => "proved for small sizes".to_owned(),
        Some(covers) if covers.all_sizes => format!("proved for {}", coverage(covers, &[])),
        Some(covers) => format!("proved {}", coverage(covers, &[])),
        None => "proved".to_owned(),
    }
}

/// What `repair` has to say when it found no correction.
pub fn no_repair(claim: &ClaimReport, command: Command) -> Vec<Fact> {
    if command != Command::Repair || claim.witness.is_none() || !claim.repairs.is_empty() {
        return Vec::new();
    }
    let mut facts = vec![(
        "no repair",
        "no small edit was found that can be proved".to_owned(),
    )];
    if let Some(derived) = &claim.derived {
        facts.push((
            "derived",
            format!(
                "{} == {}",
                shortened(&derived.side, FORMULA),
                derived.formula
            ),
        ));
        facts.push(("right lacks", derived.lacks.clone()));
        facts.extend(
            derived
                .definitions
                .iter()
                .map(|definition| ("where", definition.trim_start_matches("let ").to_owned())),
        );
        return facts;
    }
    facts.extend(
        claim
            .discrepancies
            .iter()
            .filter_map(|discrepancy| match &discrepancy.ratio {
                Some(ratio) => Some((
                    "left/right",
                    format!("{} at {}", ratio.brief(), discrepancy.shape),
                )),
                None => (discrepancy.difference.len() <= FORMULA).then(|| {
                    (
                        "left-right",
                        format!("{} at {}", discrepancy.difference, discrepancy.shape),
                    )
                }),
            }),
    );
    facts
}

pub fn summary(report: &Report) -> String {
    let count = |(number, verdict): (usize, Verdict)| match verdict {
        Verdict::Holds if number != 1 => format!("{number} hold"),
        _ => format!("{number} {}", verdict.word()),
    };
    let counts = report
        .claims
        .iter()
        .map(|claim| claim.verdict)
        .sorted()
        .dedup_with_count()
        .map(count)
        .join(", ");
    let names = |counts: fn(&ClaimReport) -> bool| {
        listed(
            &report
                .claims
                .iter()
                .filter(|claim| counts(claim))
                .map(|claim| &claim.name)
                .collect_vec(),
        )
    };
    let ending = match report.status() {
        Status::Passed if report.claims.iter().any(is_failure) => {
            "Every failure is a known one.".to_owned()
        }
        Status::Passed => "All as expected.".to_owned(),
        Status::Failed => format!("Not as expected: {}.", names(ClaimReport::fails)),
        _ if report.claims.iter().all(|claim| claim.as_expected) => "No claim applied.".to_owned(),
        _ => format!("Not decided: {}.", names(|claim| !claim.as_expected)),
    };
    format!(
        "{}{}{counts}. {ending}",
        counted(
            report.claims.len(),
            if report.claims.iter().any(|claim| claim.link.is_none()) || report.documents.is_empty()
            {
                "claim"
            } else {
                "link"
            }
        ),
        if counts.is_empty() { "" } else { ": " }
    )
}

/// The claims that need attention, then known failures, then the rest.
pub fn failures_first(report: &Report) -> Vec<&ClaimReport> {
    report
        .claims
        .iter()
        .sorted_by_key(|claim| (!claim.fails(), claim.as_expected, !is_failure(claim)))
        .collect()
}

/// Whether it has a verdict that an `expect` can record.
pub fn is_failure(claim: &ClaimReport) -> bool {
    claim.witness.is_some() || matches!(claim.verdict, Verdict::Unread | Verdict::Ambiguous)
}

/// A distribution's exact summaries, each with its name.
pub fn statistics(distribution: &Distribution) -> Vec<(String, String)> {
    let moment = |value: &Option<Value>| {
        value.as_ref().map_or(
            "too long a fraction to work out".to_owned(),
            Value::readable,
        )
    };
    let mut rows = vec![
        (
            "distinct values".to_owned(),
            grouped(distribution.points.len()),
        ),
        ("mean".to_owned(), moment(&distribution.mean)),
        ("variance".to_owned(), moment(&distribution.variance)),
    ];
    let level = |level: &Value| {
        level
            .as_number()
            .map(|level| decimal(level).0)
            .unwrap_or_default()
    };
    rows.extend(distribution.quantiles.iter().map(|quantile| {
        (
            format!("least x with Pr(X <= x) >= {}", level(&quantile.level)),
            quantile.value.readable(),
        )
    }));
    if let Some(observed) = &distribution.observed {
        rows.push(("observed".to_owned(), observed.value.readable()));
        rows.extend(
            observed
                .tails
                .iter()
                .map(|tail| (tail.rule.clone(), tail.probability.readable())),
        );
    }
    rows
}
