//! How many assignments a design needs, for a claim under `any` to fail on it.
//!
//! Fix a case and every unknown but the design. If an identity is a polynomial of degree d in the
//! assignments' probabilities, it can be made homogeneous, since they add up to 1. Each of its terms
//! then holds at most d of them. So if it is true of all designs with up to d assignments, every
//! coefficient is zero, and it is true of all designs.
//!
//! The same designs show whatever is undefined. No guard or divisor reads the probabilities, so an
//! undefined value is reached through one assignment for each moment around it, and each moment adds
//! to the degree.

use num_traits::ToPrimitive;

use crate::algebra::Relation;
use crate::language::Claim;
use crate::language::typed::{Arithmetic, Condition, Fold, Moment, Node, Op, Traits, Type};

/// A number d such that the claim holds under every design if it holds under those with up to d assignments.
pub fn deciding_assignments(claim: &Claim) -> Option<usize> {
    // A clause that reads no probability is still met when assignments are taken from a design.
    let mut conditions = claim.clause_formulas().chain(claim.design.formulas());
    conditions.try_for_each(|condition| is_free(condition).then_some(()))?;
    claim.steps.iter().try_fold(1, |most: usize, step| {
        let own = match &step.op {
            Op::Chain(relations) if relations.iter().all(|&own| own == Relation::Equal) => {
                highest(step.args.iter().map(|side| &**side))?
            }
            _ => is_free(step).then_some(0)?,
        };
        // A random step is asked only of possible assignments, as if it were multiplied by their probability.
        Some(most.max(own.checked_add(step.is_random().into())?))
    })
}

/// Whether its value, at any one assignment, is the same under every design.
fn is_free(formula: &Node) -> bool {
    degree(formula) == Some(0)
}

fn highest<'n>(formulas: impl IntoIterator<Item = &'n Node>) -> Option<usize> {
    (formulas.into_iter()).try_fold(0, |most: usize, formula| Some(most.max(degree(formula)?)))
}

/// A bound on its degree in the probabilities, if it is plainly a polynomial in them.
fn degree(formula: &Node) -> Option<usize> {
    if !formula.has(Traits::DESIGN) {
        return Some(0);
    }
    let args: Vec<usize> = (formula.args.iter().map(|arg| degree(arg))).collect::<Option<_>>()?;
    match (&formula.op, args.as_slice()) {
        (Op::Moment(moment, Condition::None), &[first, ..]) => match moment {
            Moment::Mean | Moment::Probability => first.checked_add(1),
            Moment::Variance | Moment::Covariance => {
                first.checked_add(*args.last()?)?.checked_add(2)
            }
        },
        (Op::Arithmetic(Arithmetic::Negate), &[own])
        | (Op::Arithmetic(Arithmetic::Divide), &[own, 0]) => Some(own),
        (Op::Arithmetic(Arithmetic::Add | Arithmetic::Subtract), &[a, b])
        | (Op::If, &[0, a, b])
            if formula.ty == Type::Number =>
        {
            Some(a.max(b))
        }
        (Op::Arithmetic(Arithmetic::Multiply), &[a, b]) => a.checked_add(b),
        (Op::Arithmetic(Arithmetic::Power), &[base, 0]) if base > 0 => match &formula.args[1].op {
            // The base is evaluated even if the exponent is 0.
            Op::Number(power) if power.is_integer() => {
                base.checked_mul(power.to_integer().to_usize()?.max(1))
            }
            _ => None,
        },
        (Op::Fold(Fold::Sum), [range @ .., body]) => {
            range.iter().all(|&own| own == 0).then_some(*body)
        }
        (op, _) => {
            let reads_design = formula.own_traits().any_of(Traits::DESIGN)
                && !matches!(op, Op::Assigned | Op::Response | Op::Count);
            (!reads_design && args.iter().all(|&own| own == 0)).then_some(0)
        }
    }
}
