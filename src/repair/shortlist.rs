//! Which of the edits that survive the probes are put to a proof, and in what order they are shown.

use itertools::Itertools;

use super::editor::Cost;
use super::probes::Survivor;
use super::proving::Search;
use crate::language::Edit;
use crate::results::{Repair, Verdict};
use crate::verify::bounded::{ShapeResult, ShapeVerdict, Sweep};

/// Repairs shown for a claim.
const SHOWN: usize = 3;
/// Survivors of the filter that are put to a proof.
const PROOFS: usize = 60;
/// Further survivors that are tried only in the hope of a proof for all sizes.
const CHALLENGERS: usize = 20;

pub struct Shortlist<'a> {
    search: &'a Search<'a>,
    /// A false claim that also divides by zero needs an assumption on top of its edit.
    is_also_undefined: bool,
    proved: Vec<(Survivor<'a>, Repair)>,
    proofs: usize,
    challengers: usize,
}

/// How many names, numbers and signs a text has.
fn words(text: &str) -> isize {
    let is_in_a_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let names = text
        .split(|letter| !is_in_a_name(letter))
        .filter(|name| !name.is_empty())
        .count();
    (names
        + text
            .chars()
            .filter(|&letter| !is_in_a_name(letter) && !letter.is_whitespace())
            .count()) as isize
}

impl<'a> Shortlist<'a> {
    pub fn new(search: &'a Search<'a>, sweep: &Sweep) -> Self {
        let is_undefined =
            |(_, result): &(_, ShapeResult)| matches!(result.verdict, ShapeVerdict::Undefined(_));
        Self {
            search,
            is_also_undefined: sweep.verdict() == Verdict::Refuted
                && sweep.shapes.iter().any(is_undefined),
            proved: Vec::new(),
            proofs: 0,
            challengers: 0,
        }
    }

    /// Takes the survivors of one tier. The tiers come smallest first.
    pub fn consider(&mut self, mut survivors: Vec<Survivor<'a>>) {
        let (search, has_smaller) = (self.search, !self.is_empty());
        // An inequality has many true weakenings. None displaces a smaller edit, and those that make it
        // an equation come first.
        survivors.retain(|survivor| survivor.is_tight || !has_smaller);
        survivors.sort_by_cached_key(|survivor| {
            let edit = &survivor.candidate.edit;
            (
                !survivor.is_tight,
                survivor.candidate.cost == Cost::OtherQuantity,
                words(&edit.text) - words(search.file.source().slice(edit.span)),
                !search.claim.syntax.span.encloses(edit.span),
            )
        });
        for survivor in survivors {
            // Repairs that give every line the same values are one repair, written in several ways.
            let twin = (self.proved.iter()).position(|(known, _)| known.lines == survivor.lines);
            if self.for_all_sizes() >= SHOWN
                || twin.is_some_and(|at| self.proved[at].1.is_for_all_sizes())
            {
                continue;
            }
            let repair = if has_smaller || twin.is_some() || self.proved.len() >= SHOWN {
                self.challenge(&survivor)
            } else {
                self.prove(&survivor)
            };
            if let Some(repair) = repair {
                if let Some(at) = twin {
                    self.proved.remove(at);
                }
                self.proved.push((survivor, repair));
            }
        }
    }

    fn prove(&mut self, survivor: &Survivor) -> Option<Repair> {
        self.proofs += 1;
        let may_assume = self.is_also_undefined && self.proofs <= SHOWN;
        (self.proofs <= PROOFS).then(|| self.search.proved_edit(survivor.candidate, may_assume))?
    }

    /// An edit that has no place of its own can still displace one whose proof is bounded.
    fn challenge(&mut self, Survivor { candidate, .. }: &Survivor) -> Option<Repair> {
        self.challengers += 1;
        (self.challengers <= CHALLENGERS && self.search.may_hold_for_all_sizes(&candidate.edit))
            .then(|| self.search.proved_edit(candidate, false))?
            .filter(Repair::is_for_all_sizes)
    }

    fn for_all_sizes(&self) -> usize {
        let repairs = self.proved.iter().map(|(_, repair)| repair);
        repairs.filter(|repair| repair.is_for_all_sizes()).count()
    }

    pub fn has_one_for_all_sizes(&self) -> bool {
        self.for_all_sizes() > 0
    }

    pub fn is_empty(&self) -> bool {
        self.proved.is_empty()
    }

    pub fn ranked(self) -> Vec<(Edit, Repair)> {
        self.proved
            .into_iter()
            .sorted_by_key(|(_, repair)| !repair.is_for_all_sizes())
            .take(SHOWN)
            .map(|(survivor, repair)| (survivor.candidate.edit.clone(), repair))
            .collect()
    }
}
