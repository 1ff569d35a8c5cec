//! The two provers' findings on a claim, as one verdict.

use crate::all_sizes::{ArmsCovered, Obstacle, prove_for_all_sizes};
use crate::evaluation::Options;
use crate::language::Claim;
use crate::repair::{Provers, Trial};
use crate::results::{ClaimReport, Command, Coverage, Error, Scope, Verdict};
use crate::verify::Thoroughness;
use crate::verify::bounded::{BoundedProof, left_out};

/// The report of the bounded proof, with whatever a proof for all sizes adds to it.
pub fn report_of_both(
    bounded: &BoundedProof,
    claim: &Claim,
    source: usize,
    scope: Scope,
    options: &Options,
) -> Result<ClaimReport, Error> {
    let mut report = bounded.report(source)?;
    if !options.progress.is_interrupted() {
        match prove_for_all_sizes(claim, scope.max_arms, options.max_work) {
            Ok(arms) => extend_to_all_sizes(&mut report, arms, bounded, scope)?,
            Err(obstacle) => (report.covers.iter_mut())
                .for_each(|covers| covers.why = Some(explained(&obstacle))),
        }
    }
    if report.covers.is_some() {
        bounded.add_cross_checks(&mut report)?;
    }
    Ok(report)
}

/// Both provers, for claims that the user did not write, such as candidate repairs.
pub fn both_provers(scope: Scope, options: &Options) -> Provers<'_> {
    Provers {
        scope,
        options,
        decide: trial,
    }
}

/// The verdict that `prove` would give, without the work of making a witness.
fn trial(claim: &Claim, scope: Scope, options: &Options) -> Result<Trial, Error> {
    let bounded = BoundedProof::run(claim, scope, options, Thoroughness::FirstFailure)?;
    let (verdict, covers) = match bounded.sweep.verdict() {
        verdict @ (Verdict::Refuted | Verdict::Undefined | Verdict::Skipped) => (verdict, None),
        _ => match report_of_both(&bounded, claim, 0, scope, options) {
            Ok(report) => (report.verdict, report.covers),
            Err(fault @ Error::Internal(_)) => return Err(fault),
            // An edit can make bad input, such as vectors of different lengths. That is not the user's.
            Err(_) => (Verdict::Incomplete, None),
        },
    };
    Ok(Trial {
        verdict,
        covers,
        sweep: bounded.sweep,
    })
}

fn extend_to_all_sizes(
    report: &mut ClaimReport,
    arms: ArmsCovered,
    bounded: &BoundedProof,
    scope: Scope,
) -> Result<(), Error> {
    let claim = bounded.subject.claim;
    let (max_arms, why) = match arms {
        ArmsCovered::All => (None, None),
        ArmsCovered::UpTo(arms, obstacle) => (Some(arms), Some(explained(&obstacle))),
    };
    let is_covered = |arms: usize| max_arms.is_none_or(|most| arms <= most);
    if let Some(shape) = bounded.failing().find(|shape| is_covered(shape.arms)) {
        return Err(Error::Internal(format!(
            "claim `{}` was proved for all sizes, but fails at {shape}; please report this with the claim file",
            claim.name()
        )));
    }
    // A stated scope must be finished.
    let passes = matches!(report.verdict, Verdict::Proved | Verdict::Tested)
        || (report.verdict == Verdict::Incomplete
            && !scope.is_fence()
            && bounded.failing().next().is_none());
    // Only the bounded prover shows that some table meets the assumptions.
    if passes && bounded.passing().any(|shape| is_covered(shape.arms)) {
        let proved = ClaimReport::new(claim, report.source, Command::Prove, Verdict::Proved);
        (report.verdict, report.as_expected, report.reason) =
            (proved.verdict, proved.as_expected, None);
        report.covers = Some(Coverage {
            all_sizes: true,
            all_arms: max_arms.is_none(),
            max_units: None,
            max_arms,
            max_blocks: None,
            max_natural: None,
            limited_by_work: false,
            why,
            leaves_out: left_out(claim),
        });
    }
    Ok(())
}

fn explained(obstacle: &Obstacle) -> String {
    match obstacle.remedy() {
        Some(remedy) => format!("{obstacle}; {remedy}"),
        None => obstacle.to_string(),
    }
}
