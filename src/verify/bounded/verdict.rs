//! One claim over a scope, from its sweep and its cross-checks to its report.

use super::counterexample::{self, Counterexample};
use super::larger::LargerShapes;
use super::one_shape::{Finding, ShapeResult};
use super::shape::Shape;
use super::subject::Subject;
use super::sweep::{Sweep, SweepEnd};
use super::{failure_map, second_opinion};
use crate::budget::Limit;
use crate::design::Level;
use crate::evaluation::{Options, Stop};
use crate::language::Claim;
use crate::results::{ClaimReport, Command, Coverage, CrossChecks, Error, Scope, Verdict};
use crate::verify::cases::Thoroughness;

/// What was found for a claim, before a witness is made of it.
pub struct BoundedProof<'a> {
    pub subject: Subject<'a>,
    pub sweep: Sweep,
    scope: Scope,
    cross_checks: CrossChecks,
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
        let (mut cross_checks, mut fenced_out) = (CrossChecks::default(), None);
        if sweep.verdict() == Verdict::Proved {
            cross_checks.reference_tables = second_opinion::confirm(&subject, &sweep)?;
        }
        if matches!(sweep.verdict(), Verdict::Proved | Verdict::Tested) {
            let mut larger = LargerShapes::new(&subject, &sweep, scope);
            fenced_out = larger.smallest_failure();
            cross_checks.larger_shapes = larger.tried;
            sweep
                .shapes
                .extend(fenced_out.take_if(|_| !scope.is_fence()));
        }
        Ok(Self {
            subject,
            sweep,
            scope,
            cross_checks,
            fenced_out,
        })
    }

    /// What else it was held against, with a second opinion even if it was only tested.
    pub fn cross_checks_of_a_proof(&self) -> Result<CrossChecks, Error> {
        let mut checks = self.cross_checks;
        if self.sweep.verdict() != Verdict::Proved {
            checks.reference_tables = second_opinion::confirm(&self.subject, &self.sweep)?;
        }
        Ok(checks)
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
            Verdict::Holds | Verdict::Skipped | Verdict::Incomplete => {}
        }
        if let SweepEnd::MappedTo(units) = sweep.end {
            report.notes.push(format!(
                "failing shapes were mapped only up to {units} units"
            ));
        }
        let results = || sweep.shapes.iter().map(|(_, result)| result);
        let is_searched = results().any(|result| result.finding == Finding::Tested);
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
        let unmet = || sweep.unmet().reason(self.subject.claim);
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
            (_, Verdict::Tested) => Some(
                match sweep.shapes.iter().find(|(_, result)| result.lacks_grain) {
                    Some((shape, _)) => format!("at {shape}: the algebra {}", Limit::Listed),
                    None => BEYOND_THE_ALGEBRA.to_owned(),
                },
            ),
            _ => None,
        })
    }

    fn add_coverage(&self, report: &mut ClaimReport) -> Result<(), Error> {
        let Subject {
            claim, shortcuts, ..
        } = &self.subject;
        let most = |measure: &dyn Fn(&Shape) -> usize| self.sweep.passing().map(measure).max();
        let blocks = |shape: &Shape| match claim.design.kind.grouping() {
            _ if !shortcuts.no_blocks => shape.block_sizes.len(),
            Level::Blocked => shape.units() / shape.arms,
            Level::Complete | Level::Clustered | Level::ClusteredWithinBlocks => shape.units(),
        };
        report.covers = Some(Coverage {
            all_sizes: false,
            all_arms: false,
            max_units: most(&Shape::units),
            max_arms: most(&|shape| shape.arms),
            max_blocks: most(&blocks),
            limited_by_work: matches!(self.sweep.end, SweepEnd::Budgeted),
            why: None,
        });
        report.cross_checks = Some(self.cross_checks);
        if report.verdict == Verdict::Proved && self.cross_checks.reference_tables == 0 {
            report.notes.push(NO_SECOND_OPINION.to_owned());
        }
        if let Some(failure @ (shape, result)) = &self.fenced_out {
            let kind = if matches!(result.finding, Finding::Refuted(_)) {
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

pub const BEYOND_THE_ALGEBRA: &str = "beyond the algebra, which decides identities, and inequalities up to degree 2, under linear equations";
const TOO_LARGE_TO_REPLAY: &str =
    "the table has too many assignments for the reference evaluator to replay it";
const NO_SECOND_OPINION: &str =
    "no second opinion: the smallest shape has too many assignments for the reference evaluator";
