//! The two provers' findings on a claim, as one verdict.

use crate::all_sizes::{ArmsCovered, prove_for_all_sizes};
use crate::evaluation::Options;
use crate::language::Claim;
use crate::results::{ClaimReport, Command, Coverage, Error, Scope, Verdict};
use crate::verify::bounded::BoundedProof;

/// The report of the bounded proof, with whatever a proof for all sizes adds to it.
pub fn report_of_both(
    bounded: &BoundedProof,
    claim: &Claim,
    source: usize,
    scope: Scope,
    options: &Options,
) -> Result<ClaimReport, Error> {
    let mut report = bounded.report(source)?;
    if options.progress.is_interrupted() {
        return Ok(report);
    }
    let (max_arms, why) = match prove_for_all_sizes(claim, scope.max_arms, options.max_work) {
        Ok(ArmsCovered::All) => (None, None),
        Ok(ArmsCovered::UpTo(arms, obstacle)) => (Some(arms), Some(obstacle.to_string())),
        Err(obstacle) => {
            report
                .covers
                .iter_mut()
                .for_each(|covers| covers.why = Some(obstacle.to_string()));
            return Ok(report);
        }
    };
    if let Some(shape) = bounded
        .failing()
        .find(|shape| max_arms.is_none_or(|arms| shape.arms <= arms))
    {
        return Err(Error::Internal(format!(
            "claim `{}` was proved for all sizes, but fails at {shape}; please report this with the claim file",
            claim.name()
        )));
    }
    // Only the bounded prover shows that some table meets the assumptions. A stated scope must be finished.
    let passes = matches!(report.verdict, Verdict::Proved | Verdict::Tested)
        || (report.verdict == Verdict::Incomplete
            && !scope.is_fence()
            && bounded.failing().next().is_none());
    let fewest_arms = bounded.sweep.passing().map(|shape| shape.arms).min();
    if !passes || fewest_arms.is_none_or(|fewest| max_arms.is_some_and(|arms| arms < fewest)) {
        return Ok(report);
    }
    let proved = ClaimReport::new(claim, source, Command::Prove, Verdict::Proved);
    Ok(ClaimReport {
        verdict: proved.verdict,
        as_expected: proved.as_expected,
        reason: None,
        cross_checks: Some(bounded.cross_checks_of_a_proof()?),
        covers: Some(Coverage {
            all_sizes: true,
            all_arms: max_arms.is_none(),
            max_units: None,
            max_arms,
            max_blocks: None,
            limited_by_work: false,
            why,
        }),
        ..report
    })
}
