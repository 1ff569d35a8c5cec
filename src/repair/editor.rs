//! Candidate edits, and what collects them.

use super::vocabulary::Vocabulary;
use crate::algebra::Relation;
use crate::input::text::shortened;
use crate::language::library::Place;
use crate::language::syntax::{Expr, Operator};
use crate::language::typed::Traits;
use crate::language::{Edit, Span};

/// Candidates that one search considers at all.
pub const CANDIDATES: usize = 40_000;
/// Each candidate holds a copy of the text that it edits, so a longer expression gets none.
pub const LONGEST_LINE: usize = 10_000;

/// How large a slip an edit would undo, smallest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    /// A sum whose terms do not use its name is a slip on its face.
    StraySum,
    Token,
    /// Another definition in place of one that reads outcomes. It would hide a slip in the first.
    OtherQuantity,
    SmallPhrase,
    Repeated,
    StrayLink,
    Factor,
    Ratio,
    Term,
}

impl Cost {
    /// Edits of one tier are shown together; a later tier is searched only if this one fails.
    pub fn tier(self) -> Cost {
        self.max(Cost::SmallPhrase)
    }
}

#[derive(Debug, Clone)]
pub struct Candidate {
    pub edit: Edit,
    /// The part of the file that it is about, which may be more than the edit touches.
    pub about: Span,
    pub cost: Cost,
    /// Characters changed, to order edits of one cost.
    pub size: usize,
    pub description: String,
    /// Where the edited text has a name, or a factor of names, that was not there before.
    pub brings_in: Option<Span>,
    /// Whether it only multiplies that part by those.
    pub rescales: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    Whole,
    /// Only factors that are already written and read neither outcomes nor the design.
    Coefficients,
}

/// A part as a description quotes it.
pub fn shown(part: &Expr) -> String {
    shortened(&part.text(), 50)
}

/// Collects candidates for the expressions of one item of a file.
pub struct Editor<'a> {
    pub(super) vocabulary: &'a Vocabulary<'a>,
    pub(super) place: Place,
    pub(super) candidates: Vec<Candidate>,
    /// While this is set, a name that reads outcomes is an estimand, and no other may replace it.
    pub states_estimand: bool,
    /// Whether a moment in a closed form may be edited like the rest of it.
    pub enters_moments: bool,
    /// Whether [`Editor::forms`] may square a weight or a moment, which would loosen many a bound.
    pub squares_weights: bool,
    /// Each edit that may be needed at several places, with its description.
    pub(super) repeatable: Vec<(String, Edit)>,
}

impl<'a> Editor<'a> {
    pub fn new(vocabulary: &'a Vocabulary<'a>, place: Place) -> Self {
        Self {
            vocabulary,
            place,
            candidates: Vec::new(),
            states_estimand: false,
            enters_moments: false,
            squares_weights: true,
            repeatable: Vec::new(),
        }
    }

    /// The candidates, with those that make one edit at several neighbouring places, or at all.
    pub fn finish(mut self) -> Vec<Candidate> {
        let mut edits = std::mem::take(&mut self.repeatable);
        edits.sort_by(|a, b| (&a.0, a.1.span.start).cmp(&(&b.0, b.1.span.start)));
        edits.dedup();
        for places in edits
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|places| places.len() > 1)
        {
            let (description, _) = &places[0];
            for run in places.windows(2).chain(places.windows(3)).chain([places]) {
                if run
                    .windows(2)
                    .any(|pair| pair[0].1.span.end > pair[1].1.span.start)
                {
                    continue;
                }
                let edit = self.together(run.iter().map(|(_, edit)| edit.clone()));
                self.propose(
                    Cost::Repeated,
                    edit,
                    format!("{description}, {} times", run.len()),
                );
            }
        }
        self.candidates
    }

    /// Writes a name in place of a part.
    pub(super) fn swap(&mut self, cost: Cost, old: &Expr, name: &Expr) {
        let (before, edit) = (self.candidates.len(), Edit::replace(old, name));
        self.replace(cost, old, name);
        for candidate in &mut self.candidates[before..] {
            let start = edit.span.start;
            candidate.brings_in = Some(Span {
                start,
                end: start + edit.text.len(),
            });
        }
        if cost == Cost::Token {
            let description = format!("write `{}` for `{}`", name.text(), old.text());
            self.repeatable.push((description, edit));
        }
    }

    pub(super) fn together(&self, edits: impl IntoIterator<Item = Edit>) -> Edit {
        Edit::together(edits, self.vocabulary.file.source())
    }

    pub(super) fn propose(&mut self, cost: Cost, edit: Edit, description: String) {
        self.propose_about(edit.span, cost, edit, description);
    }

    pub(super) fn propose_about(
        &mut self,
        about: Span,
        cost: Cost,
        edit: Edit,
        description: String,
    ) {
        let (old, new) = (self.vocabulary.file.source().slice(edit.span), &edit.text);
        let size = if old.len().max(new.len()) < 60 {
            strsim::levenshtein(old, new)
        } else {
            old.len().abs_diff(new.len()).max(2)
        };
        if new != old {
            self.candidates.push(Candidate {
                edit,
                about,
                cost,
                size,
                description,
                brings_in: None,
                rescales: false,
            });
        }
    }

    pub(super) fn replace(&mut self, cost: Cost, old: &Expr, new: &Expr) {
        let description = format!(
            "write `{}` for `{}`",
            shortened(&new.text(), 60),
            shown(old)
        );
        self.propose(cost, Edit::replace(old, new), description);
    }

    pub(super) fn replace_operator(
        &mut self,
        cost: Cost,
        (old, symbol): (Operator, Span),
        new: Operator,
    ) {
        let description = format!("write `{}` for `{}`", new.symbol(), old.symbol());
        self.propose(cost, Edit::operator(symbol, new), description);
    }

    pub(super) fn replace_relation(
        &mut self,
        cost: Cost,
        (old, symbol): (Relation, Span),
        new: Relation,
    ) {
        let description = format!("write `{}` for `{}`", new.symbol(), old.symbol());
        self.propose(cost, Edit::relation(symbol, new), description);
    }

    pub(super) fn is_constant(&self, expr: &Expr) -> bool {
        !self
            .vocabulary
            .traits(expr, self.place)
            .any_of(Traits::OUTCOMES | Traits::DESIGN)
    }
}
