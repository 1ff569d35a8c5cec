//! The state of a lowering, and its face as an evaluator.

use std::rc::Rc;

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::domain::UnitOrder;
use super::draws::DrawMemory;
use super::factored::Factored;
use super::memory::Memory;
use super::symbols::Symbols;
use super::value::Lowered;
use crate::algebra::Scalar;
use crate::budget::Meter;
use crate::design::Assignment;
use crate::engine::space::{Grain, RandomPoly, Space};
use crate::evaluation::{Beyond, Bindings, Evaluated, Evaluator, Options};
use crate::language::Design;
use crate::language::syntax::Expr;
use crate::language::typed::Node;
use crate::table::Table;

/// The fast evaluator. It lowers a formula to a polynomial, and hands that to the later stages.
pub struct Lowerer<'a> {
    pub(super) table: &'a Table,
    /// What stands in for the table's own numbers, in a proof.
    pub(super) symbols: Option<Symbols>,
    pub(super) design: &'a Design,
    pub(super) options: &'a Options,
    pub(super) grain: Grain,
    pub(super) order: UnitOrder,
    pub(super) bindings: Bindings,
    pub(super) meter: Meter,
    /// Empty until a formula needs the design.
    pub(super) space: Space,
    /// Once the design has been laid out: its weight times the indicator of its `given` event, or why it does not apply.
    pub(super) given: Option<Evaluated<Rc<RandomPoly>>>,
    /// Whether the formula in hand is part of `given`, whose own moments it does not restrict.
    pub(super) is_inside_given: bool,
    /// While this is set, random formulas are read at one assignment.
    pub(super) at: Option<Rc<[usize]>>,
    pub(super) memo: Memory,
    /// Random formulas' values at that assignment.
    pub(super) memo_at: Memory,
    pub(super) draws: DrawMemory,
    /// How the body of each form of sum splits into factors.
    pub(super) factored: FxHashMap<u32, Option<Rc<Factored>>>,
    /// If the last formula was [`Beyond`] the engine, its innermost part that was.
    pub beyond_at: Option<Expr>,
}

impl<'a> Lowerer<'a> {
    pub fn new(table: &'a Table, design: &'a Design, options: &'a Options, grain: Grain) -> Self {
        Self {
            table,
            symbols: None,
            design,
            options,
            grain,
            order: UnitOrder::new(table),
            bindings: Bindings::default(),
            meter: options.meter(table),
            space: Space::default(),
            given: None,
            is_inside_given: false,
            at: None,
            memo: Memory::default(),
            memo_at: Memory::default(),
            draws: DrawMemory::default(),
            factored: FxHashMap::default(),
            beyond_at: None,
        }
    }

    pub fn table(&self) -> &'a Table {
        self.table
    }

    /// From now on, reads random formulas at this assignment, or again over the whole design.
    pub fn read_at(&mut self, assignment: Option<&[usize]>) {
        self.at = assignment.map(Rc::from);
        self.memo_at.clear();
    }

    /// The value of a formula that is not random, or is being read at one assignment.
    pub fn scalar(&mut self, formula: &Node) -> Evaluated<Scalar> {
        match self.lower(formula)? {
            Lowered::Fixed(value) => Ok(value),
            Lowered::Random(_) => Err(Beyond::Lowering.into()),
        }
    }

    /// Runs `job` with random formulas read at `at`, then goes back to how they were read.
    pub(super) fn reading_at<T>(
        &mut self,
        at: Option<Rc<[usize]>>,
        job: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (
            std::mem::replace(&mut self.at, at),
            std::mem::take(&mut self.memo_at),
        );
        let result = job(self);
        (self.at, self.memo_at) = outer;
        result
    }
}

impl Evaluator for Lowerer<'_> {
    fn bindings(&mut self) -> &mut Bindings {
        &mut self.bindings
    }

    fn meter(&self) -> &Meter {
        &self.meter
    }

    fn forget_design(&mut self) {
        self.given = None;
        self.draws.forget_design();
        self.memo.forget_design();
        self.memo_at.clear();
    }

    fn require_design(&mut self) -> Evaluated<()> {
        if !self.design.needs_draws() {
            return self.prepare().map(drop);
        }
        if self.given.is_none() {
            self.require_outcome()?;
            self.given = Some(Ok(RandomPoly::one().into()));
        }
        Ok(())
    }

    fn is_given(&mut self, assignment: &[usize]) -> Evaluated<bool> {
        let given = self.prepare()?;
        self.meter
            .charge(given.weight() * self.table.units() as u64 / 8)?;
        if self.space.facts(&given).symbolic {
            return Err(Beyond::Algebra.into());
        }
        Ok(
            self.space.layout.has(assignment)
                && !self.space.value_at(&given, assignment)?.is_zero(),
        )
    }

    fn domain(&mut self, domain: &Node) -> Evaluated<Vec<i64>> {
        let members = self.members(domain)?;
        self.meter.charge(members.len() as u64)?;
        Ok((0..members.len())
            .map(|index| members.get(index, &self.order))
            .collect())
    }

    fn value(&mut self, formula: &Node, at: Option<&[usize]>) -> Evaluated<BigRational> {
        let value = self.reading_at(at.map(Rc::from), |this| this.scalar(formula))?;
        Ok(value.known()?.into())
    }

    fn always(&mut self, condition: &Node) -> Evaluated<bool> {
        if condition.is_random() && self.needs_draws([condition].into_iter()) {
            return Ok(self.failing_outcome(condition)?.is_none());
        }
        if condition.is_random() {
            return self.reading_at(None, |this| this.holds_everywhere(condition));
        }
        Ok(!self.scalar(condition)?.known()?.is_zero())
    }

    fn counter_assignment(&mut self, condition: &Node) -> Evaluated<Assignment> {
        if self.needs_draws([condition].into_iter()) {
            let (assignment, drawn) = self.failing_outcome(condition)?.ok_or(Beyond::Lowering)?;
            self.bindings.drawn = drawn;
            return Ok(assignment);
        }
        self.reading_at(None, |this| this.failing_assignment(condition))
    }

    fn distribution(&mut self, formula: &Node) -> Evaluated<Vec<(BigRational, BigRational)>> {
        if self.needs_draws([formula].into_iter()) {
            let points = self.distribution_over_draws(formula)?;
            return Ok(points
                .iter()
                .map(|(value, chance)| (value.into(), chance.into()))
                .collect());
        }
        let points = self.distribution_of(formula)?.points.into_iter();
        Ok(points
            .map(|(value, weight)| ((&value).into(), BigRational::from_integer(weight.into())))
            .collect())
    }
}
