//! `prove`: claims on every real table in a scope.
//!
//! Each [`shapes::Shape`] is decided on its own, with the outcomes as unknowns ([`symbolic`]); what
//! algebra leaves open is searched ([`search`]).

mod counterexample;
mod decide;
mod hides;
mod quadratic;
mod search;
pub(crate) mod shapes;
mod shrink;
mod statement;
mod subspace;
pub(crate) mod sweep;
mod symbolic;

use schemars::JsonSchema;
use serde::Serialize;

pub(crate) use self::counterexample::discrepancies;
pub(crate) use self::search::random_outcomes;
use self::sweep::{Finding, Sweep};
use super::Thoroughness;
use crate::evaluation::Stop;
use crate::language::Claim;
use crate::threads::{in_order_until, in_pool};
use crate::{ClaimReport, Claims, Command, Error, Options, Report, Verdict, limits};

/// The tables that a proof covers: from 2 arms, in every blocking that gives each randomized group
/// at least as many members as arms, and with all real outcomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Scope {
    /// The most units.
    pub max_units: usize,
    /// The most arms.
    pub max_arms: usize,
}

impl Scope {
    /// Up to so many units and arms.
    pub const fn new(max_units: usize, max_arms: usize) -> Self {
        Self {
            max_units,
            max_arms,
        }
    }

    pub(crate) fn validate(self) -> Result<(), Error> {
        for (flag, value) in [
            ("--max-units", self.max_units),
            ("--max-arms", self.max_arms),
        ] {
            if !(2..=limits::SCOPE_UNITS).contains(&value) {
                return Err(Error::Usage(format!(
                    "{flag} must be from 2 to {}, the limit",
                    limits::SCOPE_UNITS
                )));
            }
        }
        Ok(())
    }
}

impl Default for Scope {
    /// 12 units and 4 arms.
    fn default() -> Self {
        Self::new(12, 4)
    }
}

/// Decides every claim of these files for all tables in a scope.
pub fn prove(sources: &[Claims], scope: Scope, options: &Options) -> Result<Report, Error> {
    scope.validate()?;
    let claims = for_each_claim(sources, options, |claim, source| {
        report_on(
            &Sweep::run(claim, scope, options, Thoroughness::EveryStep),
            claim,
            source,
            options,
        )
    })?;
    Ok(Report::new(
        Command::Prove,
        sources,
        None,
        Some(scope),
        claims,
    ))
}

/// Runs `job` on every claim and its file's number, in parallel.
pub(crate) fn for_each_claim(
    sources: &[Claims],
    options: &Options,
    job: impl Fn(&Claim, usize) -> Result<ClaimReport, Error> + Sync,
) -> Result<Vec<ClaimReport>, Error> {
    let files = sources.iter().zip(0..);
    let claims: Vec<_> = files
        .flat_map(|(file, source)| file.claims.iter().map(move |(claim, _)| (claim, source)))
        .collect();
    let progress = options.progress.claims.begin(claims.len() as u64);
    let counted =
        |&(claim, source): &(&Claim, usize)| job(claim, source).inspect(|_| progress.advance(1));
    in_pool(options, || {
        in_order_until(&claims, usize::MAX, counted, Result::is_err)
            .into_iter()
            .collect()
    })
}

pub(crate) fn report_on(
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
        report.hides = hides::conditions(sweep, claim);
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
        grid: hides::grid(sweep),
        ..report
    })
}
