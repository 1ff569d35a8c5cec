//! The exact value of a formula whose square roots may be irrational, for a witness.

use itertools::Itertools;
use num_traits::{Signed, Zero};

use crate::budget::Limit;
use crate::evaluation::{Evaluated, Evaluator, Stop, observed_assignment};
use crate::language::builtins::Builtin;
use crate::language::typed::{Arithmetic, Node, Op};
use crate::results::Value;
use crate::table::Table;

/// A fraction or a truth value; or else the formula, with a number for each part that has one.
pub fn exact_value(
    evaluator: &mut dyn Evaluator,
    table: &Table,
    formula: &Node,
    at: Option<&[usize]>,
) -> Evaluated<Value> {
    let stop = match evaluator.value(formula, at) {
        Ok(value) => return Ok(Value::of_type(formula.ty, value)),
        Err(stop) => stop,
    };
    if !matches!(&stop, Stop::Limit(limit) if matches!(**limit, Limit::Irrational(_))) {
        return Err(stop);
    }
    let args = &formula.args;
    let function = match formula.op {
        Op::Observed => {
            return exact_value(
                evaluator,
                table,
                &args[0],
                Some(observed_assignment(table)?),
            );
        }
        Op::If => {
            let branch = if evaluator.value(&args[0], at)?.is_zero() {
                2
            } else {
                1
            };
            return exact_value(evaluator, table, &args[branch], at);
        }
        Op::Arithmetic(function) => function,
        _ => return Err(stop),
    };
    let values: Vec<Value> = args
        .iter()
        .map(|arg| exact_value(evaluator, table, arg, at))
        .collect::<Evaluated<_>>()?;
    let operand = |at: usize| match &values[at] {
        Value::Number(number) if number.is_integer() && !number.is_negative() => number.to_string(),
        Value::Radical(text) if matches!(args[at].op, Op::Arithmetic(Arithmetic::Plain(_))) => {
            text.clone()
        }
        other => format!("({other})"),
    };
    let between = |sign: &str| format!("{}{sign}{}", operand(0), operand(1));
    Ok(Value::Radical(match function {
        Arithmetic::Negate => format!("-{}", operand(0)),
        Arithmetic::Add => between(" + "),
        Arithmetic::Subtract => between(" - "),
        Arithmetic::Multiply => between(" * "),
        Arithmetic::Divide => between(" / "),
        Arithmetic::Power => between("^"),
        _ => format!(
            "{}({})",
            Builtin::of(&formula.op).name(),
            values.iter().join(", ")
        ),
    }))
}
