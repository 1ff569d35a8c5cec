//! The tables that no proof covers, whatever their size, although `check` would take them.

use itertools::Itertools;

use crate::design::Level;
use crate::language::Claim;
use crate::language::typed::{Op, Traits};

/// Each completes "tables with".
pub fn left_out(claim: &Claim) -> Vec<String> {
    let kinds = claim
        .uses
        .designs
        .iter()
        .filter(|_| !claim.design.is_absent);
    let too_small = kinds.clone().map(|kind| match kind.grouping() {
        Level::Blocked => "fewer units in a block than arms",
        Level::Complete => "fewer units than arms",
        Level::Clustered => "fewer clusters than arms",
        Level::ClusteredWithinBlocks => "fewer clusters in a block than arms",
    });
    let traits = claim.traits();
    let mut reads_has_outcome = false;
    for formula in claim.formulas().chain(claim.design.formulas()) {
        formula.visit(&mut |node| {
            reads_has_outcome |= node.op == Op::HasOutcome;
            node.has(Traits::OUTCOMES)
        });
    }
    let others = [
        (reads_has_outcome, "a unit that has no outcome"),
        (
            kinds.clone().any(|kind| kind.scheme.takes_arm_sizes()),
            "an empty arm in a `fixed` group",
        ),
        (
            kinds.clone().any(|kind| kind.level.is_clustered()) && !traits.any_of(Traits::CLUSTERS),
            "clusters that are not their blocks",
        ),
        (
            traits.any_of(Traits::OBSERVED),
            "a treatment that the design cannot make",
        ),
    ];
    let others = others
        .into_iter()
        .filter_map(|(applies, tables)| applies.then_some(tables));
    too_small
        .chain(others)
        .unique()
        .map(str::to_owned)
        .collect()
}
