//! What `check`, `prove` and `repair` find for one claim.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use super::document::UnreadToken;
use super::scope::{Coverage, CrossChecks};
use super::value::Value;
use super::witness::Witness;
use crate::language::syntax::{ClaimSyntax, Expr, Let};
use crate::language::{Claim, Expectation, Link, Site};

/// The job that made a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Command {
    /// Claims on one table.
    Check,
    /// Claims on every table in a scope.
    Prove,
    /// The same, with corrections.
    Repair,
}

/// What was found for one claim, or for one link of a document.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ClaimReport {
    /// The claim's name.
    pub name: String,
    /// Its title, usually its place in a paper.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The path or bundled name of its file.
    pub file: String,
    /// The line that it starts on, or that of a link's relation sign.
    pub line: usize,
    /// The column of its name or of that sign, in characters from 1.
    pub column: usize,
    /// The cell that a notebook's link is in, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<usize>,
    /// A link's LaTeX.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tex: Option<String>,
    /// The claim that a link was read as.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub translation: Option<String>,
    /// Each reading of a link that has several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<ReadingReport>,
    /// What keeps a link from being read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unread: Option<UnreadToken>,
    /// Its design, as the language writes it. An unread link has none.
    pub design: String,
    /// The verdict.
    pub verdict: Verdict,
    /// The failure that its `expect` clause records.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<Expectation>,
    /// Whether the verdict passes, given that clause.
    pub as_expected: bool,
    /// Why it was skipped, is incomplete or unread, or could only be tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What was covered, if it was proved or tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covers: Option<Coverage>,
    /// What else it was held against, if it was proved or tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cross_checks: Option<CrossChecks>,
    /// Cautions that do not change the verdict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// A case that is false or undefined, but outside a scope that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beyond_scope: Option<Witness>,
    /// The bindings that met its assumptions. A proof counts symmetric bindings once.
    pub cases: u64,
    /// The assignments of its design on the table, before any `given`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignments: Option<Value>,
    /// The value of its first line in its first case, if it holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    /// The tables searched, where algebra did not decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tables_searched: Option<u64>,
    /// Every false step, from 1. A check that is not a chain is one step.
    pub steps: Vec<usize>,
    /// The lines of a chain that those steps single out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faulty_lines: Vec<FaultyLine>,
    /// A case that is false or undefined.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// What all failing shapes have in common, such as "only with several blocks".
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hides: Vec<String>,
    /// The shapes that it applies to, by units and arms.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub grid: Vec<GridCell>,
    /// Proved corrections: those for all sizes first, then the smallest. Only `repair` looks for them.
    pub repairs: Vec<Repair>,
    /// How its sides differ, where `repair` found no correction.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub discrepancies: Vec<Discrepancy>,
    /// The closed form of its first false step, where `repair` found no correction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derived: Option<DerivedForm>,
    /// A link that is unread or ambiguous has none.
    #[serde(skip)]
    pub(crate) claim: Option<Claim>,
    #[serde(skip)]
    pub(crate) link: Option<Arc<Link>>,
    /// Where its `naturals` stopped, if it does not fail on a table.
    #[serde(skip)]
    pub(crate) last_natural: Option<u32>,
    /// Its file's place among the report's sources.
    #[serde(skip)]
    pub(crate) source: usize,
}

/// The answer for one claim.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Exactly true on this table.
    Holds,
    /// True for every real table in scope, by exact algebra.
    Proved,
    /// Beyond the algebra, with no counterexample among the tables searched.
    Tested,
    /// False.
    Refuted,
    /// Nothing is false, but some case has no value.
    Undefined,
    /// No case met the claim's assumptions.
    Skipped,
    /// Over a limit.
    Incomplete,
    /// A link of a document that could not be turned into a claim.
    Unread,
    /// A link of a document whose readings have different verdicts.
    Ambiguous,
}

impl From<Expectation> for Verdict {
    fn from(failure: Expectation) -> Self {
        match failure {
            Expectation::Refuted => Verdict::Refuted,
            Expectation::Undefined => Verdict::Undefined,
            Expectation::Unread => Verdict::Unread,
            Expectation::Ambiguous => Verdict::Ambiguous,
        }
    }
}

/// One way to read a link.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ReadingReport {
    /// The claim that it is.
    pub translation: String,
    /// That claim's verdict.
    pub verdict: Verdict,
    /// The `read` items of a notation that would leave only this reading.
    pub read: Vec<String>,
    #[serde(skip)]
    pub(crate) check: Expr,
}

/// A line of a chain that disagrees with its neighbours.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FaultyLine {
    /// Its place in the chain, from 1.
    pub number: usize,
    /// The line of the file that it starts on.
    pub line: usize,
    /// The column that it starts in, in characters from 1.
    pub column: usize,
    /// Its text.
    pub text: String,
}

/// The shapes of one size to which a claim applies.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct GridCell {
    /// The number of units.
    pub units: usize,
    /// The number of arms.
    pub arms: usize,
    /// How many shapes were proved or tested.
    pub passing: usize,
    /// How many were refuted or undefined.
    pub failing: usize,
}

/// A correction under which the claim is proved.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Repair {
    /// The edit, in words.
    pub description: String,
    /// The edit, as a unified diff.
    pub diff: String,
    /// The file of a document that it changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The whole file with the correction made and, in a claim file, the claim's `expect` removed.
    pub source: String,
    /// What the proof of the corrected claim covers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covers: Option<Coverage>,
    #[serde(skip)]
    pub(crate) kind: RepairKind,
    /// The claim as it then reads.
    #[serde(skip)]
    pub(crate) claim: Arc<ClaimSyntax>,
    /// The definitions that it changes, as they then read.
    #[serde(skip)]
    pub(crate) definitions: Vec<Arc<Let>>,
}

/// What a correction changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RepairKind {
    Edit,
    Assumption,
    EditAndAssumption,
}

impl Repair {
    pub(crate) fn is_for_all_sizes(&self) -> bool {
        self.covers.as_ref().is_some_and(|covers| covers.all_sizes)
    }
}

/// What the left side of a false step is for all sizes, and what the right side lacks.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DerivedForm {
    /// The left side, as it is written.
    pub side: String,
    /// Its closed form.
    pub formula: String,
    /// The left side less the right.
    pub lacks: String,
    /// The `let` of each name that was made for those.
    pub definitions: Vec<String>,
    /// That the side equals its closed form; and what the right side lacks.
    #[serde(skip)]
    pub(crate) trees: [Expr; 2],
}

/// How the two sides of a false step differ on one shape.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Discrepancy {
    /// The shape and the bindings, in words.
    pub shape: String,
    /// Left over right, if that is the same for all outcomes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ratio: Option<Value>,
    /// Left less right, as a polynomial in the outcomes `y[unit, arm]`.
    pub difference: String,
}

impl ClaimReport {
    pub(crate) fn new(claim: &Claim, source: usize, command: Command, verdict: Verdict) -> Self {
        let as_expected = match (verdict, claim.expect) {
            (Verdict::Incomplete | Verdict::Unread | Verdict::Ambiguous, _) => false,
            (Verdict::Skipped, _) => command == Command::Check,
            (Verdict::Refuted, expect) => expect == Some(Expectation::Refuted),
            // An erratum need not show on every table.
            (Verdict::Holds | Verdict::Tested | Verdict::Undefined, Some(_))
                if command == Command::Check =>
            {
                true
            }
            (Verdict::Undefined, expect) => expect == Some(Expectation::Undefined),
            (Verdict::Holds | Verdict::Proved | Verdict::Tested, expect) => expect.is_none(),
        };
        Self {
            title: claim.syntax.title.clone(),
            design: claim.design.to_string(),
            expect: claim.expect,
            as_expected,
            claim: Some(claim.clone()),
            ..Self::bare(claim.name(), &claim.site, source, verdict)
        }
    }

    /// A verdict that does not pass, with nothing else said.
    pub(crate) fn bare(name: &str, site: &Site, source: usize, verdict: Verdict) -> Self {
        Self {
            name: name.to_owned(),
            title: None,
            file: site.source.name.clone(),
            line: site.line(),
            column: site.column(),
            cell: site.cell(),
            tex: None,
            translation: None,
            readings: Vec::new(),
            unread: None,
            design: String::new(),
            verdict,
            expect: None,
            as_expected: false,
            reason: None,
            covers: None,
            cross_checks: None,
            notes: Vec::new(),
            beyond_scope: None,
            last_natural: None,
            cases: 0,
            assignments: None,
            value: None,
            tables_searched: None,
            steps: Vec::new(),
            faulty_lines: Vec::new(),
            witness: None,
            hides: Vec::new(),
            grid: Vec::new(),
            repairs: Vec::new(),
            discrepancies: Vec::new(),
            derived: None,
            claim: None,
            link: None,
            source,
        }
    }

    /// Whether it was decided, and not as expected.
    pub(crate) fn fails(&self) -> bool {
        !self.as_expected
            && !matches!(
                self.verdict,
                Verdict::Skipped | Verdict::Incomplete | Verdict::Unread | Verdict::Ambiguous
            )
    }

    /// How many links its chain has.
    pub(crate) fn step_count(&self) -> usize {
        self.claim.as_ref().map_or(1, |claim| claim.steps.len())
    }

    /// Records the false steps, numbered from 0, and the lines that they single out.
    pub(crate) fn set_false_steps(&mut self, steps: impl IntoIterator<Item = usize>) {
        self.steps = steps.into_iter().map(|step| step + 1).collect();
        let Some(claim) = &self.claim else { return };
        let last = claim.steps.len();
        for run in self.steps.chunk_by(|a, b| a + 1 == *b).filter(|_| last > 1) {
            // A mistyped line breaks the steps on both sides of it; the last line has only one.
            let number = match *run {
                [_, after] => after,
                [step] if step == last => step + 1,
                _ => continue,
            };
            let written = claim.check.as_written().args[number - 1].written();
            self.faulty_lines.push(FaultyLine {
                number,
                line: written.site().line(),
                column: written.site().column(),
                text: written.text(),
            });
        }
    }
}
