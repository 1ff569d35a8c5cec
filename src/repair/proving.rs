//! What one correction must pass before it is shown.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use num_traits::Zero;
use rayon::prelude::*;

use super::draws;
use super::editor::Candidate;
use crate::all_sizes::prove_for_all_sizes;
use crate::derive::assumptions;
use crate::evaluation::Options;
use crate::input::text::plain;
use crate::language::library::Place;
use crate::language::syntax::{ClauseSyntax, Expr, Kind, Operator};
use crate::language::typed::Traits;
use crate::language::{Claim, Claims, Edit, Reviser};
use crate::results::{Coverage, Error, Repair, RepairKind, Scope, Verdict};
use crate::verify::bounded::Sweep;

/// Where a correction has to be made.
pub trait Medium: Sync {
    fn may_edit(&self, definition: &str) -> bool;

    /// A proved repair as it is to be reported. If there is none, the search goes on.
    fn publish(&self, repair: Repair) -> Option<Repair>;
}

/// The file that is searched is the user's own.
pub struct InClaimFile;

impl Medium for InClaimFile {
    fn may_edit(&self, _: &str) -> bool {
        true
    }

    fn publish(&self, repair: Repair) -> Option<Repair> {
        Some(repair)
    }
}

/// The provers, joined by the caller, so that a repair is proved by the very rule that `prove` uses.
#[derive(Clone, Copy)]
pub struct Provers<'a> {
    pub scope: Scope,
    pub options: &'a Options,
    pub decide: fn(&Claim, Scope, &Options) -> Result<Trial, Error>,
}

impl Provers<'_> {
    pub fn trial(&self, claim: &Claim) -> Result<Trial, Error> {
        (self.decide)(claim, self.scope, self.options)
    }
}

/// What the provers make of a claim.
pub struct Trial {
    pub verdict: Verdict,
    pub covers: Option<Coverage>,
    /// The bounded prover's shapes, up to the first that fails.
    pub sweep: Sweep,
}

impl Trial {
    pub fn passes(&self) -> bool {
        matches!(self.verdict, Verdict::Proved | Verdict::Tested)
    }

    pub fn proof(self) -> Option<Coverage> {
        self.covers.filter(|_| self.verdict == Verdict::Proved)
    }
}

pub struct Search<'a> {
    pub file: &'a Claims,
    pub claim: &'a Claim,
    pub medium: &'a dyn Medium,
    pub provers: Provers<'a>,
    /// The first internal error in any proof, which ends the run.
    pub fault: &'a OnceLock<Error>,
}

pub fn find<'c>(file: &'c Claims, name: &str) -> Option<&'c (Claim, Place)> {
    file.claims.iter().find(|(claim, _)| claim.name() == name)
}

/// Whether it may pass only because the naturals stop, as `4` would for `m`. A search would find just such constants.
fn is_fitted_to_bound(repair: &Repair) -> bool {
    repair
        .covers
        .as_ref()
        .is_some_and(|covers| covers.max_natural.is_some())
}

impl Search<'_> {
    pub fn trial(&self, claim: &Claim) -> Trial {
        self.provers.trial(claim).unwrap_or_else(|error| {
            let _ = self.fault.set(error);
            Trial {
                verdict: Verdict::Incomplete,
                covers: None,
                sweep: Sweep::default(),
            }
        })
    }

    fn edited(&self, edit: &Edit) -> Option<Claims> {
        self.file.with_text(edit.applied_to(self.file.text())).ok()
    }

    /// A cheap first look, and no proof: it does not show that any table meets the assumptions.
    pub fn may_hold_for_all_sizes(&self, edit: &Edit) -> bool {
        let Provers { scope, options, .. } = self.provers;
        self.edited(edit).is_some_and(|edited| {
            find(&edited, self.claim.name()).is_some_and(|(claim, _)| {
                prove_for_all_sizes(claim, scope.max_arms, options.max_work).is_ok()
            })
        })
    }

    pub fn proved_edit(&self, candidate: &Candidate, may_assume: bool) -> Option<Repair> {
        let edited = self.edited(&candidate.edit)?;
        let claim = &find(&edited, self.claim.name())?.0;
        let (trial, description) = (self.trial(claim), candidate.description.clone());
        let repair = if trial.verdict == Verdict::Undefined && may_assume {
            let assumed = self.assumptions(&edited).into_iter().next()?;
            Repair {
                description: format!("{description}, and {}", assumed.description),
                kind: RepairKind::EditAndAssumption,
                ..assumed
            }
        } else {
            let covers = trial.proof().filter(|_| self.is_sharp(&edited))?;
            self.finished(claim, &edited, RepairKind::Edit, description, covers)
        };
        if is_fitted_to_bound(&repair) {
            return None;
        }
        self.spares_other_claims(&candidate.edit, &edited)
            .then(|| self.medium.publish(repair))?
    }

    /// Any inequality can be made true by loosening it enough. One that survives the doubling of
    /// either side has been loosened, not mended.
    fn is_sharp(&self, edited: &Claims) -> bool {
        let Some((claim, place)) = find(edited, self.claim.name()) else {
            return false;
        };
        let Kind::Chain(sides, relations) = &claim.syntax.check.bare().kind else {
            return true;
        };
        let is_zero = |side: &Expr| matches!(&side.kind, Kind::Number(number) if number.is_zero());
        let mut reviser = Reviser::new(edited);
        let breaks = |side: &Expr| {
            let doubled = Edit::replace(side, &Expr::whole(2).joined(Operator::Multiply, side));
            reviser
                .revised(claim, *place, &doubled)
                .is_some_and(|doubled| self.trial(&doubled).verdict == Verdict::Refuted)
        };
        !matches!(relations[..], [(relation, _)] if relation.is_order())
            || sides.iter().any(is_zero)
            || sides.iter().any(breaks)
    }

    /// Whether an edit leaves proved every other claim that was, as it must if it changes a definition.
    fn spares_other_claims(&self, edit: &Edit, edited: &Claims) -> bool {
        if self.claim.syntax.span.encloses(edit.span) {
            return true;
        }
        let Ok(whole) = self.file.with_text(self.file.text().to_owned()) else {
            return false;
        };
        let mut reviser = Reviser::new(&whole);
        whole
            .claims
            .iter()
            .zip(&edited.claims)
            .all(|((before, place), (after, _))| {
                let forms = |claim: &Claim| {
                    claim
                        .clauses
                        .iter()
                        .map(|clause| clause.formula().form)
                        .chain([claim.check.form])
                        .collect_vec()
                };
                let unchanged = reviser
                    .revised(before, *place, edit)
                    .is_some_and(|revised| forms(&revised) == forms(before));
                let passes = |claim| self.trial(claim).passes();
                unchanged || before.name() == self.claim.name() || passes(after) || !passes(before)
            })
    }

    /// The weakest size assumption under which the claim, as `file` has it, is proved. If that proof is
    /// bounded, the weakest with one for all sizes goes before it.
    pub fn assumptions(&self, file: &Claims) -> Vec<Repair> {
        let Some((claim, place)) = find(file, self.claim.name()) else {
            return Vec::new();
        };
        let weakest_of = |ladder: Vec<Expr>| {
            let mut reviser = Reviser::new(file);
            ladder.into_iter().find_map(|condition| {
                let description = format!("assume `{}`", condition.text());
                let edit = Edit::add_clause(&claim.syntax, &ClauseSyntax::Assume(condition));
                let revised = reviser
                    .revised(claim, *place, &edit)
                    .filter(|revised| revised.design.is_absent == claim.design.is_absent)?;
                let trial = self.trial(&revised);
                let (cases, covers) = (trial.sweep.cases(), trial.proof()?);
                let kind = RepairKind::Assumption;
                Some((
                    cases,
                    self.finished(&revised, file, kind, description, covers),
                ))
            })
        };
        let weakest_of_each = |ladders: Vec<Vec<Expr>>| -> Vec<_> {
            ladders.into_par_iter().filter_map(weakest_of).collect()
        };
        let mut proved = weakest_of_each(assumptions::ladders(claim));
        proved.retain(|(_, repair)| !is_fitted_to_bound(repair));
        if claim.traits().any_of(Traits::DRAWS) {
            proved.splice(..0, weakest_of_each(draws::ladders(claim)));
        }
        // Of equally weak ones, the first is the simplest.
        let mut weakest_first = proved
            .into_iter()
            .sorted_by_key(|(cases, repair)| std::cmp::Reverse((*cases, repair.is_for_all_sizes())))
            .map(|(_, repair)| repair);
        match weakest_first.next() {
            Some(weakest) if !weakest.is_for_all_sizes() => {
                let general = weakest_first.find(Repair::is_for_all_sizes);
                general.into_iter().chain([weakest]).collect()
            }
            weakest => Vec::from_iter(weakest),
        }
    }

    /// `claim` is as it reads after the repair, and `file` has its definitions. It is now true, so its `expect` goes.
    pub fn finished(
        &self,
        claim: &Claim,
        file: &Claims,
        kind: RepairKind,
        description: String,
        covers: Coverage,
    ) -> Repair {
        let text = &claim.site.source.text;
        let mut clauses = claim.syntax.clauses.iter();
        let source = match clauses.find(|(clause, _)| matches!(clause, ClauseSyntax::Expect(_))) {
            Some((_, site)) => Edit::drop_clause(site).applied_to(text),
            None => text.clone(),
        };
        let definitions = (file
            .library
            .definitions
            .iter()
            .zip(&self.file.library.definitions))
        .filter(|(after, before)| after.syntax.body != before.syntax.body)
        .map(|(after, _)| Arc::clone(&after.syntax))
        .collect();
        let name = plain(self.file.name());
        let diff = similar::TextDiff::from_lines(self.file.text(), &source)
            .unified_diff()
            .context_radius(1)
            .header(&name, &name)
            .to_string();
        Repair {
            description,
            diff,
            file: None,
            source,
            covers: Some(covers),
            kind,
            claim: Arc::clone(&claim.syntax),
            definitions,
        }
    }
}
