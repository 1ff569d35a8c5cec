//! A few tables that discard nearly every candidate edit before any proof is tried.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::editor::Candidate;
use crate::engine::{Grain, Lowerer};
use crate::evaluation::{Evaluated, Evaluator, Options, Stop};
use crate::language::library::Place;
use crate::language::syntax::Kind;
use crate::language::typed::{Arithmetic, Fold, Node, Op, Traits, Type, Variable};
use crate::language::{Claim, Claims, Reviser, Span};
use crate::results::Verdict;
use crate::table::{AxisKind, Table};
use crate::verify::bounded::{
    Setting, Shape, ShapeResult, ShapeVerdict, Subject, Sweep, drawn_point,
};
use crate::verify::{Findings, Judge, Thoroughness, Treatment, bind_all};

/// Shapes taken from across the scope, beside the smallest failing ones.
const SPREAD: usize = 6;
/// Steps of work for one candidate on one table; an edit that needs more is not a slip's repair.
const WORK: u64 = 2_000_000;

pub struct Probes<'a> {
    claim: &'a Claim,
    /// Those most likely to refute come first.
    tables: Vec<Table>,
    options: Options,
}

pub struct Survivor<'c> {
    pub candidate: &'c Candidate,
    /// The values of the claim's lines on each table, if they are numbers.
    pub lines: Vec<Vec<BigRational>>,
    /// Whether those are all equal.
    pub is_tight: bool,
    /// Whether they are all zero, though no line is written as a number.
    pub is_void: bool,
}

impl<'a> Probes<'a> {
    pub fn new(claim: &'a Claim, sweep: &Sweep, options: &Options) -> Self {
        // Where a false claim also divides by zero, an assumption is left to mend that.
        let is_refuted = sweep.verdict() == Verdict::Refuted;
        let is_usable = |result: &ShapeResult| match result.verdict {
            ShapeVerdict::Undefined(_) => !is_refuted,
            _ => result.passes() || result.fails(),
        };
        let applicable = sweep
            .shapes
            .iter()
            .filter(|(_, result)| is_usable(result))
            .collect_vec();
        let smallest_failing = || {
            applicable
                .iter()
                .filter(|(_, result)| result.fails())
                .take(2)
        };
        let spread = applicable
            .iter()
            .step_by(applicable.len().div_ceil(SPREAD).max(1));
        let subject = Subject::new(claim, options);
        let random = |(seed, (shape, _)): (usize, &&(Shape, _))| {
            let setting = Setting::of_shape(&subject, shape).ok()?;
            Some(setting.table(&drawn_point(&subject, &setting, seed as u64)?))
        };
        let witnesses = smallest_failing().filter_map(|(shape, result)| match &result.verdict {
            ShapeVerdict::Refuted(point) | ShapeVerdict::Undefined(point) => {
                Some(Setting::of_shape(&subject, shape).ok()?.table(point))
            }
            _ => None,
        });
        let mut tables = smallest_failing()
            .chain(spread)
            .enumerate()
            .filter_map(random)
            .collect_vec();
        tables.splice(tables.len().min(1)..tables.len().min(1), witnesses);
        Self {
            claim,
            tables,
            options: Options {
                max_work: Some(WORK),
                ..options.clone()
            },
        }
    }

    /// The candidates that no table refutes, and that are neither trivial nor a sham.
    pub fn survivors<'c>(
        &self,
        file: &Claims,
        place: Place,
        candidates: &'c [Candidate],
    ) -> Vec<Survivor<'c>> {
        let mut reviser = Reviser::new(file);
        // One engine for each table serves all candidates, and so finds each moment once.
        let new_engines = || {
            let engine =
                |table| Lowerer::new(table, &self.claim.design, &self.options, Grain::Natural);
            self.tables.iter().map(engine).collect_vec()
        };
        let mut shared = new_engines();
        let before = lines_on(self.claim, &mut shared);
        let has_draws = self.claim.traits().any_of(Traits::DRAWS);
        let mut survives = |candidate: &'c Candidate| {
            let revised = reviser
                .revised(self.claim, place, &candidate.edit)
                .filter(|revised| self.keeps_its_subject(revised))?;
            // An engine knows a draw by its name, and an edit to a definition may change its law.
            let mut own = (has_draws && !self.claim.syntax.span.encloses(candidate.edit.span))
                .then(new_engines);
            let engines = own.as_mut().unwrap_or(&mut shared);
            let passes = |engine: &mut Lowerer| {
                engine.meter().reset();
                match first_failure(&revised, engine) {
                    Ok(findings) => findings.failure().is_none(),
                    Err(stop) => matches!(stop, Stop::Beyond(_)),
                }
            };
            let after = engines
                .iter_mut()
                .all(passes)
                .then(|| lines_on(&revised, engines))?;
            let is_tight = after.iter().all(|lines| lines.iter().all_equal());
            let is_loosened = candidate.rescales
                && self
                    .claim
                    .check
                    .as_written()
                    .args
                    .iter()
                    .any(|side| scales_with(side, candidate.about));
            let is_sham = vanishes(&before, &after)
                || (!is_tight && (is_loosened || !is_informative(&before, &after)))
                || candidate
                    .brings_in
                    .is_some_and(|span| is_disguised_constant(&revised, span, engines));
            let is_number = |line: &Node| matches!(line.written().kind, Kind::Number(_));
            let is_void = !after.is_empty()
                && after.iter().flatten().all(Zero::is_zero)
                && !(self.claim.check.as_written().args.iter()).any(|line| is_number(line));
            (!is_sham).then_some(Survivor {
                candidate,
                lines: after,
                is_tight,
                is_void,
            })
        };
        candidates.iter().filter_map(&mut survives).collect()
    }

    /// A repair does not say `x == x`, drop the outcomes, the draws or the design from the claim, or bring
    /// blocks or arms into one that has nothing to do with them.
    fn keeps_its_subject(&self, revised: &Claim) -> bool {
        let is_tautology = |claim: &Claim| {
            claim
                .steps
                .iter()
                .filter(|step| matches!(&step.as_written().args[..], [a, b] if a.is_same_as(b)))
                .count()
        };
        let kept = |wanted: Traits| revised.check.has(wanted) || !self.claim.check.has(wanted);
        (self.claim.involves_blocks() || !revised.involves_blocks())
            && is_tautology(revised) <= is_tautology(self.claim)
            && kept(Traits::OUTCOMES)
            && kept(Traits::DESIGN)
            && kept(Traits::DRAWS)
            && revised.design.is_absent == self.claim.design.is_absent
    }
}

fn first_failure(claim: &Claim, engine: &mut Lowerer) -> Evaluated<Findings> {
    let judge = Judge {
        claim,
        table: engine.table(),
        treatment: Treatment::Drawn,
        thoroughness: Thoroughness::FirstFailure,
    };
    judge.findings(engine)
}

/// The values of a chain's lines, in the first case on each table.
fn lines_on(claim: &Claim, engines: &mut [Lowerer]) -> Vec<Vec<BigRational>> {
    let check = claim.check.as_written();
    let is_numeric =
        matches!(check.op, Op::Chain(_)) && check.args[0].ty == Type::Number && !check.is_random();
    let lines = |engine: &mut Lowerer| {
        engine.meter().reset();
        let first_case = first_failure(claim, engine).ok()?.first_case?;
        bind_all(claim, engine, &first_case);
        check
            .args
            .iter()
            .map(|line| engine.value(line, None).ok())
            .collect()
    };
    engines
        .iter_mut()
        .filter(|_| is_numeric)
        .filter_map(lines)
        .collect()
}

/// Whether multiplying what is written at a span multiplies a whole side.
fn scales_with(side: &Node, span: Span) -> bool {
    let inner = match side.op {
        Op::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Negate) => {
            &side.args[..]
        }
        Op::Fold(Fold::Sum) => &side.args[2..],
        _ => &[],
    };
    side.written().span == span
        || side.site.span == span
        || inner.iter().any(|part| scales_with(part, span))
}

/// Whether the names at a span of the edited file have one value on all the tables, as `b - n / 2` has for pairs.
fn is_disguised_constant(claim: &Claim, span: Span, engines: &mut [Lowerer]) -> bool {
    let mut parts = Vec::new();
    claim.check.visit(&mut |node| {
        let site = node.written();
        let is_inside = span.encloses(site.span) && site.source.name == claim.site.source.name;
        parts.extend(is_inside.then_some(node));
        !is_inside
    });
    let is_constant = |part: &Node| {
        let over_blocks = |name: &Variable| name.over == Some(AxisKind::Blocks);
        let is_plain = part.ty == Type::Number && !part.has(Traits::RANDOM | Traits::OUTCOMES);
        if !is_plain
            || matches!(part.op, Op::Number(_))
            || !part
                .free
                .iter()
                .all(|name| over_blocks(name) || name.ty == Type::Arm)
        {
            return false;
        }
        let values = engines.iter_mut().flat_map(|engine| {
            let blocks = engine.table().blocks.len();
            let mut at = |block: usize| {
                engine.meter().reset();
                let first_case = first_failure(claim, engine).ok()?.first_case?;
                bind_all(claim, engine, &first_case);
                part.free.iter().for_each(|name| {
                    engine
                        .bindings()
                        .set(name, if over_blocks(name) { block as i64 } else { 0 })
                });
                engine.value(part, None).ok()
            };
            (0..blocks).map(&mut at).collect_vec()
        });
        values.into_iter().flatten().all_equal()
    };
    parts.into_iter().any(is_constant)
}

/// Whether an edit turned every line to zero where none was, as multiplying through by zero does.
fn vanishes(before: &[Vec<BigRational>], after: &[Vec<BigRational>]) -> bool {
    let is_zero =
        |tables: &[Vec<BigRational>], line: usize| tables.iter().all(|lines| lines[line].is_zero());
    let (was, is) = (
        before.first().map_or(0, Vec::len),
        after.first().map_or(0, Vec::len),
    );
    was > 0
        && is > 0
        && (0..is).all(|line| is_zero(after, line))
        && !(0..was).any(|line| is_zero(before, line))
}

/// A bound that a sign alone makes true, such as `Var(x) >= -v`, says nothing unless the claim was of that kind.
fn is_informative(before: &[Vec<BigRational>], after: &[Vec<BigRational>]) -> bool {
    let share_a_sign = |tables: &[Vec<BigRational>]| {
        tables
            .iter()
            .any(|lines| lines.iter().map(Signed::signum).all_equal() && !lines[0].is_zero())
    };
    share_a_sign(after) || !share_a_sign(before)
}
