//! `repair` for a document: a correction counts only if the page, patched and read again, is proved.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::proof::both_provers;
use crate::document::{PagePatch, reached, standalone, with_sides_exchanged};
use crate::evaluation::Options;
use crate::input::text::plain;
use crate::language::library::Place;
use crate::language::syntax::{ClaimSyntax, Item};
use crate::language::{Claim, Claims, Reviser, Spacing};
use crate::repair::{Medium, Provers, propose};
use crate::results::{ClaimReport, Coverage, Error, Repair, RepairKind, Scope, Verdict};
use crate::verify::Thoroughness;
use crate::verify::bounded::BoundedProof;

struct OnPage<'a> {
    document: &'a Claims,
    /// The link's place among all the document's.
    link: usize,
    /// Whether the search has the link from right to left, so that it mends the left side.
    is_exchanged: bool,
    provers: Provers<'a>,
    fault: OnceLock<Error>,
}

/// Adds patches to the report on a link, or a note if it only lacks an assumption.
pub fn propose_patches(
    report: &mut ClaimReport,
    document: &Claims,
    scope: Scope,
    options: &Options,
) -> Result<(), Error> {
    let (Some(transcript), Some(link), Verdict::Refuted | Verdict::Undefined) =
        (&document.transcript, report.link.clone(), report.verdict)
    else {
        return Ok(());
    };
    let (Some(place), Some(reading)) = (
        transcript
            .links
            .iter()
            .position(|own| Arc::ptr_eq(own, &link)),
        link.readings().first(),
    ) else {
        return Ok(());
    };
    let blames_left = report
        .faulty_lines
        .first()
        .zip(link.step)
        .is_some_and(|(line, (_, step))| line.number == step + 1);
    let provers = both_provers(scope, options);
    for is_exchanged in [blames_left, !blames_left] {
        let check = if is_exchanged {
            with_sides_exchanged(&reading.claim.check)
        } else {
            reading.claim.check.clone()
        };
        let Some(file) = standalone(
            document,
            &ClaimSyntax {
                check,
                ..ClaimSyntax::clone(&reading.claim)
            },
        ) else {
            break;
        };
        let claim = &file.claims[0].0;
        let proof = BoundedProof::run(claim, scope, options, Thoroughness::EveryStep)?;
        let medium = OnPage {
            document,
            link: place,
            is_exchanged,
            provers,
            fault: OnceLock::new(),
        };
        let mut found = ClaimReport {
            steps: vec![1],
            ..report.clone()
        };
        propose(&mut found, &proof.sweep, &file, claim, &medium, provers)?;
        medium.fault.into_inner().map_or(Ok(()), Err)?;
        if !is_exchanged {
            (report.discrepancies, report.derived) = (found.discrepancies, found.derived);
        }
        let (assumptions, patches): (Vec<_>, Vec<_>) = found
            .repairs
            .into_iter()
            .partition(|repair| repair.kind == RepairKind::Assumption);
        report.notes.extend(assumptions.iter().map(|repair| {
            format!(
                "it is proved if you {} in its part of the notation",
                repair.description
            )
        }));
        report.repairs = patches;
        if !report.repairs.is_empty()
            || !assumptions.is_empty()
            || report.verdict == Verdict::Undefined
        {
            break;
        }
    }
    if !report.repairs.is_empty() {
        (report.discrepancies, report.derived) = (Vec::new(), None);
    }
    Ok(())
}

/// The claims of each link's readings.
fn claims_by_link(document: &Claims) -> Vec<&[(Claim, Place)]> {
    let mut rest = &document.claims[document.own_claims()..];
    document
        .links
        .iter()
        .map(|link| rest.split_off(..link.readings().len()).unwrap_or_default())
        .collect()
}

impl OnPage<'_> {
    /// What is proved of every reading of the link, if each is now proved and no other link is harmed.
    fn proof_of(&self, patched: &Claims) -> Result<Option<Coverage>, Error> {
        let mut proofs = Vec::new();
        for (claim, _) in claims_by_link(patched)[self.link] {
            match self.provers.trial(claim)?.proof() {
                Some(covers) => proofs.push(covers),
                None => return Ok(None),
            }
        }
        let narrowest = proofs
            .into_iter()
            .min_by_key(|covers| (covers.all_sizes, covers.all_arms, covers.max_units));
        Ok(self
            .spares_other_links(patched)?
            .then_some(narrowest)
            .flatten())
    }

    /// Whether every other link that passed still does.
    fn spares_other_links(&self, patched: &Claims) -> Result<bool, Error> {
        let lets = |document: &Claims| {
            document
                .items
                .iter()
                .filter(|item| matches!(item, Item::Let(_)))
                .map(|item| Spacing::OneLine.item(item))
                .collect_vec()
        };
        let edits_definition = lets(self.document) != lets(patched);
        // What a link says, with the definitions behind it if any has changed.
        let meaning = |document: &Claims, claim: &ClaimSyntax| {
            let behind = reached(document, edits_definition.then_some(&claim.check))
                .into_iter()
                .map(|at| document.library.definitions[at].syntax.body.text());
            behind.chain([claim.check.text()]).collect_vec()
        };
        let all_pass = |claims: &mut dyn Iterator<Item = Option<Claim>>| {
            claims
                .map(|claim| {
                    claim.map_or(Ok(false), |claim| {
                        self.provers.trial(&claim).map(|trial| trial.passes())
                    })
                })
                .process_results(|mut each| each.all(|passes| passes))
        };
        let before = &self
            .document
            .transcript
            .as_ref()
            .expect("it is a document")
            .links;
        for (at, after) in claims_by_link(patched).into_iter().enumerate() {
            let old = before[at].readings();
            if at != self.link
                && !old
                    .iter()
                    .map(|reading| meaning(self.document, &reading.claim))
                    .eq(after
                        .iter()
                        .map(|(claim, _)| meaning(patched, &claim.syntax)))
            {
                let mut reviser = Reviser::new(self.document);
                let mut earlier = old.iter().map(|reading| {
                    reviser.compiled(ClaimSyntax::clone(&reading.claim), Place::END)
                });
                let still_passes = !after.is_empty()
                    && all_pass(&mut after.iter().map(|(claim, _)| Some(claim.clone())))?;
                if !still_passes && !old.is_empty() && all_pass(&mut earlier)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl Medium for OnPage<'_> {
    fn may_edit(&self, definition: &str) -> bool {
        let symbols = self
            .document
            .transcript
            .iter()
            .flat_map(|transcript| &transcript.symbols);
        symbols
            .filter(|form| form.name == definition)
            .any(|form| form.declared_as.is_none())
    }

    fn publish(&self, repair: Repair) -> Option<Repair> {
        let check = if self.is_exchanged {
            with_sides_exchanged(&repair.claim.check)
        } else {
            repair.claim.check.clone()
        };
        match repair.kind {
            RepairKind::Edit => {}
            // An assumption belongs in the notation, which is never patched.
            RepairKind::Assumption => return Some(repair),
            RepairKind::EditAndAssumption => return None,
        }
        let PagePatch {
            file,
            stored,
            description,
            reread,
        } = PagePatch::new(self.document, self.link, &check, &repair.definitions)?;
        let covers = self
            .proof_of(&reread)
            .map_err(|error| self.fault.set(error))
            .ok()??;
        let name = plain(&file.name);
        // `patch` reads a name with a space in it only up to a tab.
        let header = if name.contains(' ') {
            format!("{name}\t")
        } else {
            name
        };
        let diff = similar::TextDiff::from_lines(&file.stored.as_ref()?.text, &stored)
            .unified_diff()
            .context_radius(1)
            .header(&header, &header)
            .to_string();
        let claim = Arc::clone(&reread.links[self.link].readings().first()?.claim);
        Some(Repair {
            description,
            diff,
            file: Some(file.name.clone()),
            source: stored,
            covers: Some(covers),
            claim,
            ..repair
        })
    }
}
