//! Enlarging a sketch until its shape meets a claim's assumptions.
//!
//! Nothing here is trusted. It only chooses shapes, and each is then judged in full.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sizes::clause_parts;
use super::sketch::{Dial, Sketch};
use super::subject::Subject;
use crate::algebra::Exact;
use crate::budget::caps;
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Evaluator, Stop};
use crate::language::Clause;
use crate::language::typed::{Arithmetic, Formula, Node, Op, Traits, Type};
use crate::verify::cases::bind;

/// Steps for all the sketches of a claim, for one of them, and for one look at a shape.
const WORK: u64 = 12_000_000;
const WORK_PER_SKETCH: u64 = 1_000_000;
const WORK_PER_LOOK: u64 = 200_000;
/// A dial goes through every value while a shape has at most so many units, and then leaps.
const STEPPED_UNITS: usize = 320;

/// How many conditions a shape leaves unmet: of those on sizes alone, and then of the others.
type Shortfall = (usize, usize);

pub struct Fitting<'a> {
    subject: Subject<'a>,
    /// The conditions that read no name and no design, which are cheap.
    on_sizes: Vec<&'a Node>,
    /// The other conditions, and the domains. Those that read unknowns are left to the choice of a table.
    others: Vec<(&'a Clause, &'a Node)>,
    dials: Vec<Dial>,
    /// The numbers in the assumptions.
    written: Vec<usize>,
    known: FxHashMap<Sketch, Option<(usize, Shortfall)>>,
    spent: u64,
}

impl<'a> Fitting<'a> {
    pub fn new(subject: &Subject<'a>) -> Self {
        let claim = subject.claim;
        let is_unknown = |part: &Node| part.has(claim.unknown_traits());
        let (on_sizes, others): (Vec<_>, Vec<_>) = clause_parts(claim)
            .map(|(_, clause, part)| (clause, part))
            .take_while(|(_, part)| part.ty == Type::Truth || !is_unknown(part))
            .filter(|(_, part)| !is_unknown(part))
            .partition(|(_, part)| {
                part.ty == Type::Truth && part.free.is_empty() && !part.has(Traits::DESIGN)
            });
        Self {
            subject: subject.within_budget(WORK_PER_LOOK),
            on_sizes: on_sizes.into_iter().map(|(_, part)| part).collect(),
            others,
            dials: Dial::seen_by(claim),
            written: written_numbers(claim.clause_formulas().chain(claim.design.formulas())),
            known: FxHashMap::default(),
            spent: 0,
        }
    }

    /// A sketch that is nowhere smaller than this one and meets the assumptions, if one is easily found.
    pub fn fitted(&mut self, wish: Sketch) -> Option<Sketch> {
        let until = WORK.min(self.spent + WORK_PER_SKETCH);
        let wish = wish.filled(self.subject.claim);
        let (_, shortfall) = self.measured(wish)?;
        self.improved(wish, shortfall, until)
    }

    /// Turns one dial to the first value that meets more conditions, and goes on from there.
    fn improved(&mut self, sketch: Sketch, shortfall: Shortfall, until: u64) -> Option<Sketch> {
        if shortfall == (0, 0) {
            return Some(sketch);
        }
        for dial in self.dials.clone() {
            let (mut units, mut last) = (0, sketch.get(dial));
            for (value, is_leap) in self.values(sketch, dial) {
                if self.spent >= until {
                    return None;
                }
                if value <= last || (units > STEPPED_UNITS && !is_leap) {
                    continue;
                }
                let turned = sketch.with(dial, value).filled(self.subject.claim);
                let Some((size, less)) = self.measured(turned) else {
                    break;
                };
                (units, last) = (size, value);
                if less < shortfall {
                    match self.improved(turned, less, until) {
                        Some(fitted) => return Some(fitted),
                        None => break,
                    }
                }
            }
        }
        None
    }

    /// A dial's values in ascending order, each with whether it is worth a look even in a large shape.
    fn values(&self, sketch: Sketch, dial: Dial) -> Vec<(usize, bool)> {
        let arms = sketch.get(Dial::Arms);
        let largest = self.written.iter().copied().max().unwrap_or(0);
        // An assumption such as `size(c) > 2 * r` seldom asks for more than this.
        let reach = (sketch.get(dial) + (largest + 2) * arms * sketch.get(Dial::Blocks).min(3))
            .min(4 * STEPPED_UNITS);
        let doubled = (2..)
            .map(|power| 1 << power)
            .take_while(|&value| value <= 4 * reach);
        let written = (self.written.iter()).flat_map(|&number| [number, number * arms]);
        let leaps = written.flat_map(|value| [value, value + 1]).chain(doubled);
        let steps = (1..=reach).map(|value| (value, false));
        (leaps.map(|value| (value, true)).chain(steps))
            .sorted_by_key(|&(value, _)| value)
            .collect()
    }

    /// The units of a sketch's shape and its shortfall, unless it is too large.
    fn measured(&mut self, sketch: Sketch) -> Option<(usize, Shortfall)> {
        if let Some(&known) = self.known.get(&sketch) {
            return known;
        }
        let Subject { claim, options, .. } = &self.subject;
        let measured = sketch.shape(claim).map(|shape| {
            let table = shape.table(0);
            let look = |evaluator: &mut dyn Evaluator| {
                let unmet = self
                    .on_sizes
                    .iter()
                    .map(|part| unmet(evaluator.always(part)));
                let shortfall = match unmet.sum::<Evaluated<usize>>()? {
                    0 => (0, self.unmet_from(0, evaluator)?),
                    on_sizes => (on_sizes, 0),
                };
                Ok((shortfall, evaluator.meter().spent()))
            };
            // What costs too much to tell is left for the judging.
            let (shortfall, work) = with_evaluator(&table, &claim.design, options, look)
                .unwrap_or(((0, 0), WORK_PER_LOOK));
            (
                shape.units(),
                shortfall,
                work + (200 + shape.units() * shape.arms) as u64,
            )
        });
        self.spent += measured.map_or(0, |(.., work)| work);
        let measured = measured.map(|(units, shortfall, _)| (units, shortfall));
        self.known.insert(sketch, measured);
        measured
    }

    /// The fewest of the other conditions that some binding leaves unmet. The design's applying is the last.
    fn unmet_from(&self, at: usize, evaluator: &mut dyn Evaluator) -> Evaluated<usize> {
        let claim = self.subject.claim;
        match self.others.get(at) {
            Some((Clause::Assume(_), part)) => {
                Ok(unmet(evaluator.always(part))? + self.unmet_from(at + 1, evaluator)?)
            }
            Some((Clause::For(name, _), domain)) => {
                let values = match evaluator.domain(domain) {
                    Err(Stop::Undefined(_)) => Vec::new(),
                    values => values?,
                };
                let mut fewest = self.others.len() - at + 1;
                // A sketch's units and blocks are alike, but for the last.
                for &value in values.iter().take(3).chain(values.last()).unique() {
                    bind(claim, evaluator, name, value);
                    fewest = fewest.min(self.unmet_from(at + 1, evaluator)?);
                    if fewest == 0 {
                        break;
                    }
                }
                Ok(fewest)
            }
            None if claim.design.is_plain() || claim.unknown_traits().any_of(Traits::DESIGN) => {
                Ok(0)
            }
            None if claim
                .clause_formulas()
                .any(|domain| domain.ty != Type::Truth && domain.has(Traits::OUTCOMES)) =>
            {
                Ok(0)
            }
            None => unmet(evaluator.require_design().map(|()| true)),
        }
    }
}

/// 1 for a condition that is false or has no value, and 0 for one that is true.
fn unmet(truth: Evaluated<bool>) -> Evaluated<usize> {
    match truth {
        Ok(truth) => Ok(usize::from(!truth)),
        Err(Stop::Undefined(_) | Stop::Inapplicable(_) | Stop::Invalid(_) | Stop::Missing(_)) => {
            Ok(1)
        }
        Err(stop) => Err(stop),
    }
}

/// The whole numbers in some formulas, with their written powers and products, that are not too large for a shape.
pub fn written_numbers<'f>(formulas: impl Iterator<Item = &'f Formula>) -> Vec<usize> {
    fn value(node: &Node) -> Option<usize> {
        match &node.op {
            Op::Number(number) => usize::try_from(Exact::from(number).to_i64()?).ok(),
            Op::Arithmetic(Arithmetic::Multiply) => {
                value(&node.args[0])?.checked_mul(value(&node.args[1])?)
            }
            Op::Arithmetic(Arithmetic::Power) => {
                value(&node.args[0])?.checked_pow(value(&node.args[1])?.try_into().ok()?)
            }
            _ => None,
        }
    }
    let mut numbers = Vec::new();
    for formula in formulas {
        formula.visit(&mut |node| {
            numbers.extend(value(node).filter(|&number| number <= caps::UNKNOWNS));
            true
        });
    }
    numbers.into_iter().unique().collect()
}
