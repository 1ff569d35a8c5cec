//! What the way that a formula is written says about its roots and its sign.

use num_traits::Signed;

use crate::algebra::Exact;
use crate::language::typed::{Arithmetic, Fold, Formula, Moment, Node, Op, PlainFunction};

/// A higher power of a root is not multiplied out.
const EXPONENT: i64 = 64;

/// Whether an operation has a root that only arithmetic, `if` and `observed` stand above.
pub fn has_open_root(op: &Op, args: &[Formula]) -> bool {
    use Arithmetic::{Abs, Add, Divide, Max, Min, Multiply, Negate, Subtract};
    match op {
        Op::Arithmetic(Arithmetic::Plain(PlainFunction::SquareRoot)) => true,
        Op::Arithmetic(Arithmetic::Power) => {
            args[0].has_open_root && written_exponent(&args[1]).is_some()
        }
        Op::Arithmetic(Negate | Add | Subtract | Multiply | Divide | Abs | Min | Max)
        | Op::If
        | Op::Observed => args.iter().any(|arg| arg.has_open_root),
        _ => false,
    }
}

/// The value of a small whole number such as `2` or `-1`.
pub fn written_exponent(exponent: &Node) -> Option<i64> {
    match &exponent.op {
        Op::Number(number) => {
            (Exact::from(number).to_i64()).filter(|times| (-EXPONENT..=EXPONENT).contains(times))
        }
        Op::Arithmetic(Arithmetic::Negate) => Some(-written_exponent(&exponent.args[0])?),
        _ => None,
    }
}

/// Whether a number is at least zero wherever it is defined. To say no is always sound.
pub fn is_never_negative(number: &Node) -> bool {
    let args = &number.args;
    let all = |parts: &[Formula]| parts.iter().all(|part| is_never_negative(part));
    match &number.op {
        Op::Number(value) => !value.is_negative(),
        Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Size | Op::Position => true,
        Op::Assigned | Op::Count | Op::Moment(Moment::Variance | Moment::Probability, _) => true,
        Op::Arithmetic(Arithmetic::Abs | Arithmetic::Plain(PlainFunction::SquareRoot)) => true,
        Op::Arithmetic(Arithmetic::Power) => {
            written_exponent(&args[1]).is_some_and(|times| times % 2 == 0) || all(&args[..1])
        }
        Op::Arithmetic(Arithmetic::Add | Arithmetic::Multiply | Arithmetic::Divide) => all(args),
        Op::Moment(Moment::Mean, _) | Op::Observed | Op::Under(_) => all(&args[..1]),
        Op::If => all(&args[1..]),
        Op::Fold(Fold::Sum | Fold::Product) => is_never_negative(number.fold_parts().2),
        _ => false,
    }
}
