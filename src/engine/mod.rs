//! The reference evaluator's answers, fast.
//!
//! A random formula is lowered to a polynomial in a few [`atoms`], chiefly arm totals. Its moments
//! then come from counting assignments block by block ([`expectation`], [`tally`]); anything else
//! goes to a [`convolution`] or a compiled [`walk`]. With unknown outcomes, the same code yields
//! the polynomials that proofs compare.

mod atoms;
mod convolution;
mod distribution;
mod expectation;
mod folds;
mod layout;
mod lower;
mod memory;
mod moments;
mod numbers;
mod operations;
mod patterns;
mod pointwise;
mod sums;
mod tabulate;
mod tally;
mod totals;
mod value;
mod walk;
mod witness;

use std::rc::Rc;

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use self::atoms::{RandomPoly, Space};
pub use self::distribution::sum_of_fractions;
use self::folds::UnitOrder;
pub use self::layout::{Grain, Layout};
pub use self::memory::Carried;
use self::memory::Memory;
use self::sums::Factored;
use self::value::Value;
use crate::algebra::Scalar;
use crate::design::Assignment;
use crate::evaluation::{Beyond, Bindings, Evaluator, Meter, Outcome, Stop};
use crate::language::Design;
use crate::language::typed::Node;
use crate::reference::Reference;
use crate::{Options, Table};

pub struct Engine<'a> {
    table: &'a Table,
    /// Outcomes that stand in for the table's own.
    unknowns: Option<&'a [Scalar]>,
    design: &'a Design,
    options: &'a Options,
    grain: Grain,
    order: UnitOrder,
    bindings: Bindings,
    meter: Meter,
    /// Empty until a formula needs the design.
    space: Space,
    /// Once the design has been laid out: the indicator of its `given` event, or why it does not apply.
    given: Option<Outcome<Rc<RandomPoly>>>,
    /// While this is set, random formulas are read at one assignment.
    at: Option<Rc<[usize]>>,
    memo: Memory,
    /// Random formulas' values at that assignment.
    memo_at: Memory,
    /// The last divisor that held unknown outcomes, which ended an evaluation.
    pub unknown_divisor: Option<Scalar>,
    /// How the body of each form of sum splits into factors.
    factored: FxHashMap<u32, Option<Rc<Factored>>>,
}

impl<'a> Engine<'a> {
    pub fn new(table: &'a Table, design: &'a Design, options: &'a Options, grain: Grain) -> Self {
        Self {
            table,
            unknowns: None,
            design,
            options,
            grain,
            order: UnitOrder::new(table),
            bindings: Bindings::default(),
            meter: Meter::new(table, options),
            space: Space::default(),
            given: None,
            at: None,
            memo: Memory::default(),
            memo_at: Memory::default(),
            unknown_divisor: None,
            factored: FxHashMap::default(),
        }
    }

    /// Reads these in place of the table's outcomes.
    pub fn with_outcomes(mut self, unknowns: &'a [Scalar]) -> Self {
        self.unknowns = Some(unknowns);
        self
    }

    /// From now on, reads random formulas at this assignment, or again over the whole design.
    pub fn read_at(&mut self, assignment: Option<&[usize]>) {
        self.at = assignment.map(Rc::from);
        self.memo_at.clear();
    }

    /// The value of a formula that is not random, or is being read at one assignment.
    pub fn scalar(&mut self, formula: &Node) -> Outcome<Scalar> {
        match self.lower(formula)? {
            Value::Fixed(value) => Ok(value),
            Value::Random(_) => Err(Beyond::Lowering.into()),
        }
    }

    /// Runs `job` with random formulas read at `at`, then goes back to how they were read.
    fn reading_at<T>(&mut self, at: Option<Rc<[usize]>>, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (
            std::mem::replace(&mut self.at, at),
            std::mem::take(&mut self.memo_at),
        );
        let result = job(self);
        (self.at, self.memo_at) = outer;
        result
    }
}

impl Evaluator for Engine<'_> {
    fn bindings(&mut self) -> &mut Bindings {
        &mut self.bindings
    }

    fn meter(&self) -> &Meter {
        &self.meter
    }

    fn forget_design(&mut self) {
        self.given = None;
        self.memo.clear();
        self.memo_at.clear();
    }

    fn require_design(&mut self) -> Outcome<()> {
        self.prepare().map(drop)
    }

    fn domain(&mut self, domain: &Node) -> Outcome<Vec<i64>> {
        let members = self.members(domain)?;
        self.meter.charge(members.len() as u64)?;
        Ok((0..members.len())
            .map(|index| members.get(index, &self.order))
            .collect())
    }

    fn value(&mut self, formula: &Node, at: Option<&[usize]>) -> Outcome<BigRational> {
        let value = self.reading_at(at.map(Rc::from), |this| this.scalar(formula))?;
        Ok(value.known()?.into())
    }

    fn always(&mut self, condition: &Node) -> Outcome<bool> {
        if condition.is_random() {
            return self.reading_at(None, |this| this.holds_everywhere(condition));
        }
        Ok(!self.scalar(condition)?.known()?.is_zero())
    }

    fn counter_assignment(&mut self, condition: &Node) -> Outcome<Assignment> {
        self.reading_at(None, |this| this.failing_assignment(condition))
    }

    fn distribution(&mut self, formula: &Node) -> Outcome<Vec<(BigRational, BigRational)>> {
        let points = self.distribution_of(formula)?.points.into_iter();
        Ok(points
            .map(|(value, weight)| ((&value).into(), BigRational::from_integer(weight.into())))
            .collect())
    }
}

/// Runs `job` on the evaluator that the options ask for. Where the engine cannot answer, or not
/// within the limits, it tries finer grains; what it cannot lower goes to the reference evaluator.
pub fn with_evaluator<T>(
    table: &Table,
    design: &Design,
    options: &Options,
    job: impl Fn(&mut dyn Evaluator) -> Outcome<T>,
) -> Outcome<T> {
    with_carried(&mut Carried::default(), table, design, options, job)
}

/// The same, starting from what earlier jobs on this table and claim file found, and adding to it.
pub fn with_carried<T>(
    carried: &mut Carried,
    table: &Table,
    design: &Design,
    options: &Options,
    job: impl Fn(&mut dyn Evaluator) -> Outcome<T>,
) -> Outcome<T> {
    if options.engine == crate::Engine::Auto {
        let at_grain = |grain| {
            carried.lend(Engine::new(table, design, options, grain), |engine| {
                job(engine)
            })
        };
        match at_any_grain(table, design, at_grain) {
            Err(Stop::Beyond(_)) => {}
            answer => return answer,
        }
    }
    job(&mut Reference::new(table, design, options))
}

/// The first answer that some grain gives; failing that, the most telling reason.
pub fn at_any_grain<T>(
    table: &Table,
    design: &Design,
    mut job: impl FnMut(Grain) -> Outcome<T>,
) -> Outcome<T> {
    let mut reason = Stop::Beyond(Beyond::Grain);
    for grain in Grain::worth_trying(table, design) {
        match job(grain) {
            Err(Stop::Beyond(Beyond::Grain)) => {}
            Err(Stop::Limit(limit)) if limit.is_on_assignments() || grain != Grain::Natural => {
                if matches!(reason, Stop::Beyond(_)) {
                    reason = Stop::Limit(limit);
                }
            }
            answer => return answer,
        }
    }
    Err(reason)
}
