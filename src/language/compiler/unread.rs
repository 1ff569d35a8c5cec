//! Keeping a result undefined where a part of its operands that it does not read is.
//!
//! Vectors are written out entry by entry, so `[1, 1/0][1]` would never reach its division. An operation that may
//! leave something unread therefore evaluates it first: a number or a truth value behind a test that is true or
//! undefined, and a vector in a third argument, which passes to whatever is made from that vector.

use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Signed;

use super::state::{At, Compiled, Compiler};
use super::traits::is_partial_itself;
use crate::algebra::Relation;
use crate::language::typed::{Arithmetic, Fold, Formula, Node, Op, Traits, Type};

impl Compiler<'_> {
    /// A number that is defined exactly where all of a value is.
    pub(super) fn every_entry(&mut self, value: &Formula, at: At) -> Compiled<Formula> {
        if value.op != Op::Vector {
            return Ok(Arc::clone(value));
        }
        let entry = self.every_entry(&value.args[1], at)?;
        let total = self.sum_along(value, entry, at)?;
        self.added(total, value.unread().cloned(), at)
    }

    /// The sum of a term over the places of a vector.
    pub(super) fn sum_along(&mut self, vector: &Node, term: Formula, at: At) -> Compiled<Formula> {
        let bound = [(vector.binds[0].clone(), Arc::clone(&vector.args[0]))];
        let always = self.make(Op::Truth(true), vec![], Type::Truth, at)?;
        self.folded(Fold::Sum, &bound, &always, term, at)
    }

    pub(super) fn added(
        &mut self,
        first: Formula,
        others: impl IntoIterator<Item = Formula>,
        at: At,
    ) -> Compiled<Formula> {
        (others.into_iter()).try_fold(first, |sum, term| {
            self.arithmetic(Arithmetic::Add, vec![sum, term], at)
        })
    }

    /// What an operation leaves unread, if it reads every entry of these operands whenever none is empty.
    pub(super) fn left_unread(&mut self, operands: &[Formula], at: At) -> Compiled<Vec<Formula>> {
        match operands.iter().any(|operand| may_be_empty(operand)) {
            true => (operands.iter().map(|operand| self.every_entry(operand, at))).collect(),
            false => Ok(operands
                .iter()
                .filter_map(|operand| operand.unread().cloned())
                .collect()),
        }
    }

    /// The result, made undefined wherever a part of one of these values is.
    pub(super) fn requiring(
        &mut self,
        values: &[Formula],
        result: Formula,
        at: At,
    ) -> Compiled<Formula> {
        let doubtful =
            (values.iter()).filter(|value| !value.has(Traits::STAND_IN) && may_be_undefined(value));
        let mut totals: Vec<Formula> = doubtful
            .map(|value| self.every_entry(value, at))
            .try_collect()?;
        let Some(last) = totals.pop() else {
            return Ok(result);
        };
        totals.extend(result.unread().cloned());
        let (total, zero) = (self.added(last, totals, at)?, self.ratio(0, 1, at)?);
        // Times zero, it is a known number even where the outcomes are not.
        let nothing = self.arithmetic(Arithmetic::Multiply, vec![Arc::clone(&zero), total], at)?;
        if result.op == Op::Vector {
            let args = [&result.args[..2], &[nothing]].concat();
            return self.binding_node(Op::Vector, args, result.binds.clone(), result.ty, at);
        }
        let test = self.related(Relation::Equal, &nothing, &zero, at)?;
        let mut guarded = match result.ty {
            Type::Truth => self.make(Op::And, vec![test, Arc::clone(&result)], Type::Truth, at)?,
            ty => self.make(Op::If, vec![test, Arc::clone(&result), zero], ty, at)?,
        };
        Arc::make_mut(&mut guarded).rewritten_from = Some(result);
        Ok(guarded)
    }
}

/// Whether a vector, or each row of a matrix, may have no entry.
pub fn may_be_empty(value: &Node) -> bool {
    fn is_positive(length: &Node) -> bool {
        match &length.op {
            Op::Number(number) => number.is_positive(),
            Op::UnitCount | Op::ArmCount | Op::BlockCount => true,
            Op::Size => has_members(&length.args[0]),
            Op::Length => length.args.iter().any(|length| is_positive(length)),
            _ => false,
        }
    }
    fn has_members(domain: &Node) -> bool {
        let is_one = |first: &Node| first.op == Op::Number(num_traits::one());
        domain.op != Op::Range || (is_one(&domain.args[0]) && is_positive(&domain.args[1]))
    }
    value.op == Op::Vector && (!has_members(&value.args[0]) || may_be_empty(&value.args[1]))
}

/// Unlike the trait `PARTIAL`, this sees through the places that the compiler itself counts, which never miss.
fn may_be_undefined(value: &Node) -> bool {
    let is_whole = |end: &Formula| match &end.op {
        Op::Number(number) => number.is_integer(),
        op => matches!(
            op,
            Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Size | Op::Length
        ),
    };
    let mut found = false;
    value.visit(&mut |node| {
        let args = &node.args;
        found |= match node.op {
            // A unit of a user's table may have no outcomes, and lengths may turn out to differ.
            Op::Potential | Op::Response | Op::Length => true,
            Op::Range => !args.iter().all(is_whole),
            Op::Entry => !(args[1].op == Op::Variable && args[1].free[0].is_counter),
            // Every table has two arms.
            Op::Arm => ![1, 2]
                .map(|arm| Op::Number(BigRational::from_integer(arm.into())))
                .contains(&args[0].op),
            _ => is_partial_itself(node),
        };
        !found
    });
    found
}
