//! Candidate edits, and what collects them.

use super::vocabulary::Vocabulary;
use crate::input::text::shortened;
use crate::language::library::Place;
use crate::language::syntax::Expr;
use crate::language::typed::Traits;
use crate::language::{Edit, Span};

/// Candidates that one search considers at all.
pub const CANDIDATES: usize = 40_000;

/// How large a slip an edit would undo, smallest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    /// A sum whose terms do not use its name is a slip on its face.
    StraySum,
    Token,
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
    pub cost: Cost,
    /// Characters changed, to order edits of one cost.
    pub size: usize,
    pub description: String,
    /// Where the edited text has a name, or a factor of names, that was not there before.
    pub brings_in: Option<Span>,
    /// Whether it only multiplies its span by that.
    pub rescales: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    Whole,
    /// Only factors that are already written and read neither outcomes nor the design.
    Coefficients,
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
    /// Each swap of a name, as the text taken out and the text put in.
    swaps: Vec<((&'a str, String), Span)>,
}

impl<'a> Editor<'a> {
    pub fn new(vocabulary: &'a Vocabulary<'a>, place: Place) -> Self {
        Self {
            vocabulary,
            place,
            candidates: Vec::new(),
            states_estimand: false,
            enters_moments: false,
            swaps: Vec::new(),
        }
    }

    /// The candidates, with those that make one swap at several neighbouring places, or at all.
    pub fn finish(mut self) -> Vec<Candidate> {
        let mut swaps = std::mem::take(&mut self.swaps);
        swaps.sort_by(|a, b| (&a.0, a.1.start).cmp(&(&b.0, b.1.start)));
        swaps.dedup();
        for places in swaps
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|places| places.len() > 1)
        {
            let ((old, new), _) = &places[0];
            for run in places.windows(2).chain(places.windows(3)).chain([places]) {
                let between = run.windows(2).map(|pair| {
                    self.text(Span {
                        start: pair[0].1.end,
                        end: pair[1].1.start,
                    })
                });
                let text = between.fold(new.clone(), |text, between| text + between + new);
                let description = format!("write `{new}` for `{old}`, {} times", run.len());
                self.propose(
                    Cost::Repeated,
                    run[0].1.to(run[run.len() - 1].1),
                    text,
                    description,
                );
            }
        }
        self.candidates
    }

    pub(super) fn swap(&mut self, cost: Cost, span: Span, name: String) {
        let before = self.candidates.len();
        self.replace(cost, span, name.as_str());
        for candidate in &mut self.candidates[before..] {
            candidate.brings_in = Some(Span {
                start: span.start,
                end: span.start + name.len(),
            });
        }
        if cost == Cost::Token {
            self.swaps.push(((self.text(span), name), span));
        }
    }

    pub(super) fn text(&self, span: Span) -> &'a str {
        self.vocabulary.file.source().slice(span)
    }

    pub(super) fn shown(&self, span: Span) -> String {
        shortened(&self.vocabulary.file.source().at(span).text(), 50)
    }

    pub(super) fn propose(&mut self, cost: Cost, span: Span, text: String, description: String) {
        let old = self.text(span);
        let size = if old.len().max(text.len()) < 60 {
            strsim::levenshtein(old, &text)
        } else {
            old.len().abs_diff(text.len()).max(2)
        };
        if text != old {
            self.candidates.push(Candidate {
                edit: Edit { span, text },
                cost,
                size,
                description,
                brings_in: None,
                rescales: false,
            });
        }
    }

    pub(super) fn replace(&mut self, cost: Cost, span: Span, text: impl Into<String>) {
        let text = text.into();
        let description = format!(
            "write `{}` for `{}`",
            shortened(&text, 60),
            self.shown(span)
        );
        self.propose(cost, span, text, description);
    }

    pub(super) fn is_constant(&self, expr: &Expr) -> bool {
        !self
            .vocabulary
            .traits(expr, self.place)
            .any_of(Traits::OUTCOMES | Traits::DESIGN)
    }
}
