//! Going through the values of the unknowns that have a finite range, and drawing points that meet the assumptions.

use std::cmp::Ordering;
use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::assumed::Assumed;
use super::reader::Reader;
use super::setting::{Pins, Setting};
use super::sizes::{clause_parts, may_be_undefined};
use super::subject::Subject;
use super::symmetry::Shortcuts;
use crate::algebra::{Exact, Region, Statement};
use crate::budget::Meter;
use crate::engine::{Grain, Lowerer};
use crate::evaluation::{Evaluated, Evaluator, Method, Unknown};
use crate::language::Clause;
use crate::language::typed::Traits;
use crate::table::AxisKind;

/// Steps for drawing one point.
const DRAWING_WORK: u64 = 100_000;
/// With no more assignments than this to choose from, every design `any` is listed, and counted among the cases.
const FEW_CANDIDATES: usize = 8;

/// The assumptions on the unknowns that every case must meet, and before which nothing can be undefined.
fn guards(subject: &Subject, setting: &Setting) -> Evaluated<Vec<Statement>> {
    let (claim, pins) = (subject.claim, setting.all_open());
    if !claim
        .clauses
        .iter()
        .any(|clause| clause.formula().has(Traits::OUTCOMES))
    {
        return Ok(Vec::new());
    }
    let table = setting.table(&setting.completed(Vec::new(), &pins));
    let mut engine = Lowerer::new(&table, &claim.design, &subject.options, Grain::Natural)
        .with_unknowns(&setting.unknowns, &pins)?;
    let mut statements = Vec::new();
    for (_, clause, part) in clause_parts(claim) {
        let read = match clause {
            _ if !part.free.is_empty() || part.has(Traits::DESIGN) => None,
            Clause::For(..) => engine.domain(part).ok().map(|_| Statement::Settled(true)),
            Clause::Assume(_) => Reader::new(&mut engine, Traits::OUTCOMES).read(part).ok(),
        };
        match read {
            Some(statement) => statements.extend(statement.into_parts()),
            None if may_be_undefined(claim, part) => break,
            None => {}
        }
    }
    Ok(statements)
}

/// The finite unknowns, which are given values one after another, unit by unit.
pub struct FiniteValues<'s> {
    setting: &'s Setting,
    order: Vec<(usize, Range<i64>)>,
    /// By how many unknowns have values, the assumptions that can then be tested.
    tests: Vec<Vec<Statement>>,
    /// For each exchange of two alike units, the place in the order that each place is moved to.
    exchanges: Vec<Vec<usize>>,
    /// The assumptions that also read other unknowns.
    others: Vec<Statement>,
    /// The most assignments that a design `any` is given.
    most_assignments: usize,
}

impl<'s> FiniteValues<'s> {
    pub fn new(subject: &Subject, setting: &'s Setting) -> Evaluated<Self> {
        let unknowns = &setting.unknowns;
        let last_unit = |variable: usize| {
            unknowns
                .places(variable)
                .into_iter()
                .filter(|(kind, _)| *kind == AxisKind::Units)
                .max_by_key(|(_, place)| *place)
                .map(|(_, place)| place)
        };
        let finite = (0..unknowns.len())
            .filter_map(|variable| Some((variable, unknowns.range(variable)?.clone())));
        let order = finite
            .sorted_by_key(|(variable, _)| last_unit(*variable))
            .collect_vec();
        let place_of: FxHashMap<usize, usize> = order
            .iter()
            .map(|(variable, _)| *variable)
            .zip(0..)
            .collect();
        let (mut tests, mut others) = (vec![Vec::new(); order.len() + 1], Vec::new());
        for statement in guards(subject, setting)? {
            let needed = statement
                .variables()
                .into_iter()
                .try_fold(0, |needed, variable| {
                    Some(needed.max(place_of.get(&(variable as usize))? + 1))
                });
            needed
                .map_or(&mut others, |needed| &mut tests[needed])
                .push(statement);
        }
        let exchange = |(first, second)| {
            let images = unknowns.exchanging(first, second);
            order
                .iter()
                .map(|(variable, _)| place_of[&images[*variable]])
                .collect()
        };
        let pairs = subject
            .shortcuts
            .alike_neighbours(subject.claim, &setting.template)
            .filter(|_| !order.is_empty());
        let most_assignments = subject.shortcuts.most_assignments.filter(|_| {
            unknowns.candidate_count() > FEW_CANDIDATES
                || subject.options.preferred == Some(Method::SmallDesigns)
        });
        if most_assignments.is_some() {
            subject.options.progress.record(Method::SmallDesigns);
        }
        Ok(Self {
            setting,
            exchanges: pairs.map(exchange).collect(),
            order,
            tests,
            others,
            most_assignments: most_assignments.unwrap_or(usize::MAX),
        })
    }

    /// Calls `visit` with each choice of values that may meet the assumptions, until it breaks.
    pub fn for_each(
        &self,
        meter: &Meter,
        visit: &mut dyn FnMut(Pins) -> Evaluated<ControlFlow<()>>,
    ) -> Evaluated<()> {
        let mut point = vec![Exact::ZERO; self.setting.unknowns.len()];
        self.extend((0, 0), &mut point, &mut |range| range.start, meter, visit)
            .map(drop)
    }

    /// Whether there are more than so many choices.
    pub fn are_more_than(&self, most: u64, meter: &Meter) -> Evaluated<bool> {
        let mut count = 0;
        self.for_each(meter, &mut |_| {
            count += 1;
            Ok(match count > most {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
        })?;
        Ok(count > most)
    }

    /// Gives the unknowns from `depth` on their values, beginning each range at `start` and going round.
    /// The earlier ones have made so many `assignments` possible.
    fn extend(
        &self,
        (depth, assignments): (usize, usize),
        point: &mut [Exact],
        start: &mut dyn FnMut(&Range<i64>) -> i64,
        meter: &Meter,
        visit: &mut dyn FnMut(Pins) -> Evaluated<ControlFlow<()>>,
    ) -> Evaluated<ControlFlow<()>> {
        meter.charge(
            2 + (self.exchanges.len() * depth) as u64 / 16
                + self.tests[depth].iter().map(Statement::weight).sum::<u64>(),
        )?;
        if assignments > self.most_assignments
            || !self.tests[depth].iter().all(|test| test.holds_at(point))
            || !self.may_be_least(depth, point)
        {
            return Ok(ControlFlow::Continue(()));
        }
        let Some((variable, range)) = self.order.get(depth) else {
            let pins = self.setting.finite_part(point);
            let has_design = self
                .setting
                .unknowns
                .admits(&self.setting.completed(Vec::new(), &pins));
            return if has_design {
                visit(pins)
            } else {
                Ok(ControlFlow::Continue(()))
            };
        };
        let first = if range.is_empty() {
            range.start
        } else {
            start(range)
        };
        for value in (first..range.end).chain(range.start..first) {
            point[*variable] = value.into();
            let is_added = value == 1
                && matches!(
                    self.setting.unknowns.meanings()[*variable],
                    Unknown::Possible(_)
                );
            if self
                .extend(
                    (depth + 1, assignments + usize::from(is_added)),
                    point,
                    start,
                    meter,
                    visit,
                )?
                .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Whether no exchange is sure to give values that come earlier in dictionary order. The first
    /// of all the relabellings of a table always passes, so each is represented.
    fn may_be_least(&self, depth: usize, point: &[Exact]) -> bool {
        let value = |place: usize| &point[self.order[place].0];
        self.exchanges.iter().all(|images| {
            let known = images[..depth]
                .iter()
                .enumerate()
                .take_while(|&(_, &image)| image < depth);
            known
                .map(|(place, &image)| value(place).cmp(value(image)))
                .find(|order| order.is_ne())
                .is_none_or(Ordering::is_lt)
        })
    }
}

/// A seeded point with no structure but what the assumptions ask for, if one is easily found.
pub fn drawn_point(subject: &Subject, setting: &Setting, seed: u64) -> Option<Vec<Exact>> {
    let (mut random, meter) = (Rng::with_seed(seed), Meter::allowing(DRAWING_WORK));
    let point = (0..setting.unknowns.len())
        .map(|_| random.i64(-30..=50).into())
        .collect_vec();
    let unsorted = Subject {
        shortcuts: Shortcuts::default(),
        ..subject.within_budget(DRAWING_WORK)
    };
    let (values, mut found) = (FiniteValues::new(&unsorted, setting).ok()?, None);
    let take = &mut |pins| {
        found = Some(pins);
        Ok(ControlFlow::Break(()))
    };
    let _ = values
        .extend(
            (0, 0),
            &mut point.clone(),
            &mut |range| random.i64(range.clone()),
            &meter,
            take,
        )
        .ok()?;
    let (pins, mut assumed) = (found?, Assumed::nothing(Region::whole(point.len())));
    let point = setting.completed(point, &pins);
    if let Ok(narrower) = assumed.narrowed(Statement::all(values.others), &meter) {
        assumed = narrower?;
    }
    Some(setting.completed(assumed.region.moved(&point), &pins))
}
