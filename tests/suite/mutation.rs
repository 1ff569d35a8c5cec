//! Every one-token change to a true claim of the main text must fail.

use neyman::{Scope, Verdict};
use rayon::prelude::*;

use crate::mutants;
use crate::support::prove;

/// Mutants that say the same as their claim, or less: the claim, the change, and why.
const EQUIVALENT: &[(&str, &str, &str)] = &[];

#[test]
fn every_mutant_fails_or_is_known_to_be_equivalent() {
    let mutants = mutants::of("hss2015");
    assert!(mutants.len() > 600, "only {} mutants", mutants.len());
    // Most fail in a small scope, which is much quicker to sweep.
    let fails = |text: &str| {
        [Scope::new(5, 3), Scope::new(9, 4)]
            .into_iter()
            .any(|scope| {
                matches!(
                    prove(text, scope).verdict,
                    Verdict::Refuted | Verdict::Undefined
                )
            })
    };
    let survivors: Vec<_> = mutants
        .par_iter()
        .filter(|mutant| !fails(&mutant.text))
        .map(|mutant| (mutant.claim.as_str(), mutant.change.as_str()))
        .collect();
    assert_eq!(
        survivors,
        EQUIVALENT
            .iter()
            .map(|&(claim, change, _)| (claim, change))
            .collect::<Vec<_>>(),
        "of {} mutants",
        mutants.len()
    );
}
