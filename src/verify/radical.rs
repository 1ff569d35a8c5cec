//! The exact value of a formula whose square roots may be irrational, for a witness.

use num_traits::Zero;

use crate::evaluation::{Evaluated, Evaluator, observed_assignment};
use crate::language::builtins::Builtin;
use crate::language::syntax::{Expr, Kind};
use crate::language::typed::{Node, Op};
use crate::results::Value;
use crate::table::Table;

/// A fraction or a truth value; or else the formula, with a number for each part that has one.
pub fn exact_value(
    evaluator: &mut dyn Evaluator,
    table: &Table,
    formula: &Node,
    at: Option<&[usize]>,
) -> Evaluated<Value> {
    match evaluator.value(formula, at) {
        Err(stop) if stop.is_irrational() => Ok(Value::Radical(
            filled(evaluator, table, formula, at)?.text(),
        )),
        value => Ok(Value::of_type(formula.ty, value?)),
    }
}

fn filled(
    evaluator: &mut dyn Evaluator,
    table: &Table,
    formula: &Node,
    at: Option<&[usize]>,
) -> Evaluated<Expr> {
    let stop = match evaluator.value(formula, at) {
        Err(stop) if stop.is_irrational() => stop,
        value => return Ok(Expr::number(&value?)),
    };
    let args = &formula.args;
    match formula.op {
        Op::Observed => filled(
            evaluator,
            table,
            &args[0],
            Some(observed_assignment(table)?),
        ),
        Op::If => {
            let is_unmet = evaluator.value(&args[0], at)?.is_zero();
            filled(evaluator, table, &args[if is_unmet { 2 } else { 1 }], at)
        }
        Op::Arithmetic(_) if formula.has_open_root => {
            let parts = args.iter().map(|arg| filled(evaluator, table, arg, at));
            match (
                &formula.site.kind,
                &parts.collect::<Evaluated<Vec<_>>>()?[..],
            ) {
                (Kind::Negate(_), [inner]) => Ok(inner.negated()),
                (Kind::Binary(operator, ..), [left, right]) => Ok(left.joined(*operator, right)),
                (Kind::Call(..), parts) => {
                    Ok(Expr::call(Builtin::of(&formula.op).name(), parts.to_vec()))
                }
                _ => Err(stop),
            }
        }
        _ => Err(stop),
    }
}
