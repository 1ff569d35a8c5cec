//! One claim over a scope, from its sweep and its cross-checks to its report.

use super::conventions::left_out;
use super::counterexample::{self, Counterexample};
use super::larger::{LargerShapes, Tried};
use super::one_shape::{ShapeResult, ShapeVerdict};
use super::shape::Shape;
use super::subject::Subject;
use super::sweep::{Sweep, SweepEnd};
use super::undecided::Hindrance;
use super::{failure_map, second_opinion};
use crate::design::Level;
use crate::evaluation::{Options, Stop};
use crate::language::Claim;
use crate::results::{ClaimReport, Command, Coverage, CrossChecks, Error, Scope, Verdict};
use crate::verify::cases::{Thoroughness, note_on_naturals};

/// What was found for a claim, before a witness is made of it.
pub struct BoundedProof<'a> {
    pub subject: Subject<'a>,
    pub sweep: Sweep,
    scope: Scope,
    /// The tables on which the reference evaluator confirmed a proof.
    reference_tables: usize,
    larger: Tried,
    /// A failure that a stated scope keeps out of the verdict. Otherwise it is the sweep's last shape.
    fenced_out: Option<(Shape, ShapeResult)>,
}

impl<'a> BoundedProof<'a> {
    pub fn run(
        claim: &'a Claim,
        scope: Scope,
        options: &Options,
        thoroughness: Thoroughness,
    ) -> Result<Self, Error> {
        let subject = Subject::new(claim, options);
        let mut sweep = Sweep::run(&subject, scope, thoroughness);
        let reference_tables = match sweep.verdict() {
            Verdict::Proved => second_opinion::confirm(&subject, &sweep)?,
            _ => 0,
        };
        let may_pass = match (sweep.verdict(), &sweep.end) {
            (Verdict::Proved | Verdict::Tested, _) => true,
            // Where no scope is stated, a larger shape may meet the assumptions, and a proof for all sizes needs no sweep.
            (Verdict::Skipped, SweepEnd::LookedTo(_))
            | (Verdict::Incomplete, SweepEnd::Stopped(_, Stop::Limit(_))) => {
                !scope.is_fence() && !options.progress.is_interrupted()
            }
            _ => false,
        };
        let mut shapes = LargerShapes::new(&subject, &sweep, scope);
        let mut fenced_out = may_pass.then(|| shapes.smallest_failure()).flatten();
        let larger = shapes.tried;
        if sweep.verdict() == Verdict::Skipped
            && (fenced_out.is_some() || !larger.passed.is_empty())
        {
            sweep.rest_on(&larger.passed);
        }
        sweep
            .shapes
            .extend(fenced_out.take_if(|_| !scope.is_fence()));
        Ok(Self {
            subject,
            sweep,
            scope,
            reference_tables,
            larger,
            fenced_out,
        })
    }

    /// Records in the report of a claim that passes what else it was held against, and what could not be.
    /// A proof gets a second opinion even if it was only tested here.
    pub fn add_cross_checks(&self, report: &mut ClaimReport) -> Result<(), Error> {
        let is_proof = report.verdict == Verdict::Proved;
        let reference_tables = match is_proof && self.sweep.verdict() != Verdict::Proved {
            true => second_opinion::confirm(&self.subject, &self.sweep)?,
            false => self.reference_tables,
        };
        let Tried { passed, unjudged } = &self.larger;
        report.cross_checks = Some(CrossChecks {
            reference_tables,
            larger_shapes: passed.len(),
        });
        report
            .notes
            .extend((is_proof && reference_tables == 0).then(|| NO_SECOND_OPINION.to_owned()));
        report.notes.extend(match (passed.is_empty(), unjudged) {
            (true, None) => Some(
                "no larger shape was tried, as none was found that meets the assumptions"
                    .to_owned(),
            ),
            (true, Some(shape)) => Some(format!(
                "no larger shape was tried: it costs too much, or cannot be evaluated, at {shape}"
            )),
            (false, Some(shape)) => Some(format!(
                "some larger shapes were not tried: it costs too much, or cannot be evaluated, at {shape}"
            )),
            (false, None) => None,
        });
        Ok(())
    }

    /// Every shape that was found to meet the assumptions and pass, in the scope or beyond it.
    pub fn passing(&self) -> impl Iterator<Item = &Shape> {
        let larger = self.larger.passed.iter().filter(|_| !self.scope.is_fence());
        self.sweep.passing().chain(larger.map(|(shape, _)| shape))
    }

    /// Every shape that was found to fail, in the scope or beyond it.
    pub fn failing(&self) -> impl Iterator<Item = &Shape> {
        self.sweep
            .failing()
            .chain(self.fenced_out.iter().map(|(shape, _)| shape))
    }

    /// `source` is the place of the claim's file among the report's.
    pub fn report(&self, source: usize) -> Result<ClaimReport, Error> {
        let Self {
            subject,
            sweep,
            scope,
            ..
        } = self;
        let new_report = |verdict| ClaimReport::new(subject.claim, source, Command::Prove, verdict);
        let reason = self.reason()?;
        let mut report = new_report(sweep.verdict());
        match report.verdict {
            Verdict::Refuted | Verdict::Undefined => {
                match counterexample::smallest(subject, &sweep.shapes, *scope)? {
                    Ok(Counterexample { shape, witness }) => {
                        let mut false_steps = sweep.false_steps();
                        if witness.undefined.is_none() {
                            report = new_report(Verdict::Refuted);
                            false_steps.extend(witness.step.map(|step| step - 1));
                        }
                        report.set_false_steps(false_steps);
                        if scope.has(shape.units(), shape.arms) {
                            report.hides = failure_map::conditions(subject, sweep, *scope);
                        } else {
                            report
                                .notes
                                .push(format!("it fails beyond the default scope, at {shape}"));
                        }
                        report.notes.extend(
                            witness
                                .replay
                                .is_none()
                                .then(|| TOO_LARGE_TO_REPLAY.to_owned()),
                        );
                        report.witness = Some(witness);
                    }
                    Err(limit) => {
                        let reason =
                            format!("it appears to fail, but replaying the counterexample {limit}");
                        return Ok(ClaimReport {
                            reason: Some(reason),
                            ..new_report(Verdict::Incomplete)
                        });
                    }
                }
            }
            Verdict::Proved | Verdict::Tested => self.add_coverage(&mut report)?,
            Verdict::Holds
            | Verdict::Skipped
            | Verdict::Incomplete
            | Verdict::Unread
            | Verdict::Ambiguous => {}
        }
        if report.verdict == Verdict::Skipped {
            report
                .notes
                .extend(note_on_naturals(subject.claim, &subject.options));
        }
        if let SweepEnd::MappedTo(units) = sweep.end {
            report.notes.push(format!(
                "failing shapes were mapped only up to {units} units"
            ));
        }
        let results = || sweep.shapes.iter().map(|(_, result)| result);
        let is_searched = results().any(|result| result.verdict == ShapeVerdict::Tested);
        Ok(ClaimReport {
            reason,
            cases: sweep.cases(),
            tables_searched: is_searched
                .then(|| results().map(|result| result.tables_searched).sum()),
            grid: failure_map::grid(sweep),
            ..report
        })
    }

    fn reason(&self) -> Result<Option<String>, Error> {
        let sweep = &self.sweep;
        let unmet = || match sweep.searched().next() {
            Some(_) => NO_CASE_FOUND.to_owned(),
            None => sweep.unmet().reason(self.subject.claim),
        };
        Ok(match (&sweep.end, sweep.verdict()) {
            (SweepEnd::Stopped(shape, Stop::Limit(limit)), verdict) => {
                let place = shape
                    .as_ref()
                    .map_or_else(String::new, |shape| format!("at {shape}: "));
                let ending = if verdict == Verdict::Refuted {
                    "larger shapes were not decided; "
                } else {
                    ""
                };
                Some(format!("{ending}{place}{limit}"))
            }
            (SweepEnd::Stopped(Some(shape), Stop::Missing(why)), _) => {
                Some(format!("at {shape}: {why}"))
            }
            (SweepEnd::Stopped(Some(shape), stop), _) => {
                return Err(Error::from_stop(stop.clone(), &shape.table(0)));
            }
            (SweepEnd::LookedTo(units), _) => {
                Some(format!("{}, in shapes of up to {units} units", unmet()))
            }
            (_, Verdict::Skipped) => Some(format!(
                "{} within the scope; with no scope given, larger shapes are tried",
                unmet()
            )),
            (SweepEnd::Sampled, Verdict::Tested) => Some(TOO_MANY_TO_LIST.to_owned()),
            (_, Verdict::Tested) => {
                let open = (sweep.shapes.iter())
                    .filter_map(|(shape, result)| Some((shape, result.undecided.as_ref()?)));
                // A limit is named before any other cause, as it says where the algebra ended.
                open.min_by_key(|(_, why)| why.hindrance != Hindrance::Listing)
                    .map(|(shape, why)| match why.hindrance {
                        Hindrance::Listing => format!("at {shape}: {why}"),
                        _ => why.to_string(),
                    })
            }
            _ => None,
        })
    }

    fn add_coverage(&self, report: &mut ClaimReport) -> Result<(), Error> {
        let Subject {
            claim, shortcuts, ..
        } = &self.subject;
        let most = |measure: &dyn Fn(&Shape) -> usize| self.sweep.passing().map(measure).max();
        // One block stands for every way to put its clusters, or else its units, into several.
        let parts = |shape: &Shape| {
            (shape.cluster_sizes.as_ref()).map_or(shape.units(), |sizes| sizes.concat().len())
        };
        let blocks = |shape: &Shape| match claim.design.kind.grouping() {
            _ if !shortcuts.no_blocks => shape.block_sizes.len(),
            Level::Blocked => parts(shape).min(shape.units() / shape.arms),
            Level::ClusteredWithinBlocks => parts(shape) / shape.arms,
            Level::Complete | Level::Clustered => parts(shape),
        };
        report.covers = Some(Coverage {
            all_sizes: false,
            all_arms: claim.design.is_absent,
            max_natural: self.subject.options.last_natural_in(claim),
            max_units: most(&Shape::units),
            max_arms: most(&|shape| shape.arms).filter(|_| !claim.design.is_absent),
            max_blocks: most(&blocks),
            limited_by_work: matches!(self.sweep.end, SweepEnd::Budgeted),
            why: None,
            leaves_out: left_out(claim),
        });
        if let Some(failure @ (shape, result)) = &self.fenced_out {
            let kind = if matches!(result.verdict, ShapeVerdict::Refuted(_)) {
                "false"
            } else {
                "undefined"
            };
            report
                .notes
                .push(format!("it is {kind} beyond the scope, at {shape}"));
            let found =
                counterexample::smallest(&self.subject, std::slice::from_ref(failure), self.scope)?;
            report.beyond_scope = found.ok().map(|found| found.witness);
        }
        Ok(())
    }
}

pub const NO_CASE_FOUND: &str =
    "there may be a case that meets the assumptions, but the search found none";
const TOO_MANY_TO_LIST: &str =
    "the assumptions ask for shapes so large that they cannot all be listed, so some were tried";
const TOO_LARGE_TO_REPLAY: &str =
    "the table has too many assignments for the reference evaluator to replay it";
const NO_SECOND_OPINION: &str =
    "no second opinion: the smallest shape has too many assignments for the reference evaluator";
