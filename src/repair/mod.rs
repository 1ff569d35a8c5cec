//! `repair`: small edits under which a failing claim is proved.
//!
//! Edits are proposed from the syntax tree alone ([`edits`], [`swaps`], [`brackets`], [`forms`], [`draws`]), first where
//! the claim's closed form is ([`regions`]). A few tables discard nearly all ([`probes`]). The best of
//! the rest ([`shortlist`]) go to both provers ([`proving`]).

mod brackets;
mod chains;
mod draws;
mod editor;
mod edits;
mod forms;
mod probes;
mod proving;
mod ranges;
mod regions;
mod shortlist;
mod swaps;
mod vocabulary;

use std::sync::OnceLock;

use itertools::Itertools;
use rayon::prelude::*;

use self::probes::Probes;
pub use self::proving::{InClaimFile, Medium, Provers, Trial};
use self::proving::{Search, find};
use self::shortlist::Shortlist;
use crate::algebra::Relation;
use crate::derive::closed_forms;
use crate::language::typed::{Node, Op, Type};
use crate::language::{Claim, Claims, Edit, lone_expression};
use crate::results::{ClaimReport, DerivedForm, Error, Repair, RepairKind, Verdict};
use crate::verify::bounded::{Subject, Sweep, discrepancies};

/// Candidates that one task filters.
const BATCH: usize = 150;

/// Adds corrections to the report on a failing claim or, failing that, how its sides differ.
pub fn propose(
    report: &mut ClaimReport,
    sweep: &Sweep,
    file: &Claims,
    claim: &Claim,
    medium: &dyn Medium,
    provers: Provers,
) -> Result<(), Error> {
    let fault = OnceLock::new();
    let search = Search {
        file,
        claim,
        medium,
        provers,
        fault: &fault,
    };
    report.repairs = match report.verdict {
        Verdict::Refuted => {
            let single = search
                .edits(sweep)
                .into_iter()
                .map(|(_, repair)| repair)
                .collect_vec();
            if single.is_empty() {
                Vec::from_iter(search.line_by_line())
            } else {
                single
            }
        }
        Verdict::Undefined => match search.assumptions(file) {
            found if !found.is_empty() => found
                .into_iter()
                .filter_map(|repair| medium.publish(repair))
                .collect(),
            _ => search
                .edits(sweep)
                .into_iter()
                .map(|(_, repair)| repair)
                .collect(),
        },
        _ => Vec::new(),
    };
    if report.verdict == Verdict::Refuted && report.repairs.is_empty() {
        report.discrepancies = discrepancies(&Subject::new(claim, provers.options), sweep);
        report.derived = report
            .steps
            .first()
            .and_then(|step| search.derived(claim.steps[step - 1].as_written()));
    }
    fault.into_inner().map_or(Ok(()), Err)
}

impl Search<'_> {
    /// The best edits that are proved. Each region is searched only if those before it gave none.
    fn edits(&self, sweep: &Sweep) -> Vec<(Edit, Repair)> {
        let Some(&(_, place)) = find(self.file, self.claim.name()) else {
            return Vec::new();
        };
        let options = self.provers.options;
        let probes = Probes::new(self.claim, sweep, options);
        let regions = regions::candidates(self.file, self.claim, place, &|name| {
            self.medium.may_edit(name)
        });
        let (mut shortlist, mut void) = (Shortlist::new(self, sweep), Vec::new());
        for candidates in &regions {
            for tier in candidates.chunk_by(|a, b| a.cost.tier() == b.cost.tier()) {
                if options.progress.is_interrupted() {
                    return Vec::new();
                }
                let (zeros, others): (Vec<_>, Vec<_>) = tier
                    .par_chunks(BATCH)
                    .flat_map_iter(|batch| probes.survivors(self.file, place, batch))
                    .partition(|survivor| survivor.is_void);
                void.push(zeros);
                shortlist.consider(others);
                if shortlist.has_one_for_all_sizes() {
                    break;
                }
            }
            if !shortlist.is_empty() {
                return shortlist.ranked();
            }
        }
        // A variance without its square is zero. Making the other side zero too is the last thing to try.
        let mut shortlist = Shortlist::new(self, sweep);
        for tier in void {
            if shortlist.is_empty() {
                shortlist.consider(tier);
            }
        }
        shortlist.ranked()
    }

    /// Mends each line of a chain against the first.
    fn line_by_line(&self) -> Option<Repair> {
        let (mut text, mut descriptions) = (self.file.text().to_owned(), Vec::new());
        let lines = chains::one_line_at_a_time(self.claim);
        // From the last, so that an edit does not move those still to come.
        for (at, (span, alone)) in lines.into_iter().enumerate().rev() {
            let file = self
                .file
                .with_text(alone.applied_to(self.file.text()))
                .ok()?;
            let search = Search {
                file: &file,
                claim: &find(&file, self.claim.name())?.0,
                ..*self
            };
            let trial = search.trial(search.claim);
            if trial.verdict != Verdict::Proved {
                let (edit, repair) = search
                    .edits(&trial.sweep)
                    .into_iter()
                    .find(|(edit, _)| span.encloses(edit.span))?;
                text = edit.applied_to(&text);
                descriptions.insert(0, format!("in line {}, {}", at + 2, repair.description));
            }
        }
        let edited = self
            .file
            .with_text(text)
            .ok()
            .filter(|_| !descriptions.is_empty())?;
        let claim = &find(&edited, self.claim.name())?.0;
        let covers = self.trial(claim).proof()?;
        Some(self.finished(
            claim,
            &edited,
            RepairKind::Edit,
            descriptions.join("; "),
            covers,
        ))
    }

    /// The closed forms of a step's left side, and of that less the right.
    fn derived(&self, step: &Node) -> Option<DerivedForm> {
        let (&(_, place), [left, right]) = (find(self.file, self.claim.name())?, &step.args[..])
        else {
            return None;
        };
        if !matches!(step.op, Op::Chain(_)) || left.ty != Type::Number || step.is_random() {
            return None;
        }
        let written = |right| {
            closed_forms(self.file, self.claim, place, left, right)
                .ok()?
                .pop()
        };
        let (whole, lacks) = (written(None)?, written(Some(right))?);
        let definitions = whole
            .definitions
            .into_iter()
            .chain(lacks.definitions)
            .unique()
            .collect_vec();
        let names_agree = definitions
            .iter()
            .map(|definition| definition.split('(').next())
            .all_unique();
        let tree = |formula: &str| lone_expression("derive", formula).ok();
        let equation = left
            .written()
            .related(Relation::Equal, &tree(&whole.formula)?);
        let trees = [equation, tree(&lacks.formula)?];
        names_agree.then(|| DerivedForm {
            trees,
            side: left.written().text(),
            formula: whole.formula,
            lacks: lacks.formula,
            definitions,
        })
    }
}
