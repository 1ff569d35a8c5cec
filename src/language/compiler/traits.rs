//! What each operation relies on.

use num_traits::{Signed, Zero};

use crate::language::typed::{Arithmetic, Condition, Fold, Formula, Op, Traits};

pub fn traits_of(op: &Op, args: &[Formula]) -> Traits {
    let inherited = args
        .iter()
        .fold(Traits::NONE, |traits, arg| traits | arg.traits);
    let random = Traits::RANDOM | Traits::DESIGN;
    let own = match op {
        Op::Potential => Traits::OUTCOMES,
        Op::Assigned | Op::Count | Op::Moment(_, Condition::Values) => random,
        Op::Response => random | Traits::OUTCOMES,
        Op::Assignments => Traits::DESIGN | Traits::WHOLE_TABLE,
        Op::UnitCount | Op::Units => Traits::WHOLE_TABLE,
        Op::Moment(_, Condition::None) => {
            return inherited.without(Traits::RANDOM) | Traits::DESIGN;
        }
        Op::Moment(_, Condition::Event) => {
            return inherited.without(Traits::RANDOM) | Traits::DESIGN | Traits::PARTIAL;
        }
        Op::Observed => {
            return inherited.without(Traits::RANDOM)
                | Traits::OBSERVED
                | Traits::DESIGN
                | Traits::PARTIAL;
        }
        Op::Blocks | Op::BlockCount => Traits::BLOCKS | Traits::WHOLE_TABLE,
        Op::BlockOf => Traits::BLOCKS,
        Op::Position => Traits::BLOCKS | Traits::POSITION,
        Op::Arm => Traits::NAMED_ARM | Traits::PARTIAL,
        Op::Range | Op::Fold(Fold::Min | Fold::Max) => Traits::PARTIAL,
        Op::Arithmetic(function) if is_partial(*function, args) => Traits::PARTIAL,
        Op::Fold(Fold::All | Fold::Any)
            if args[0].op != Op::Range && inherited.any_of(Traits::PARTIAL) =>
        {
            Traits::ORDERED
        }
        _ => Traits::NONE,
    };
    inherited | own
}

fn is_partial(function: Arithmetic, args: &[Formula]) -> bool {
    match function {
        Arithmetic::Divide | Arithmetic::Mod => match &args[1].op {
            Op::Number(divisor) => divisor.is_zero(),
            Op::UnitCount | Op::ArmCount | Op::BlockCount | Op::Size => false,
            _ => true,
        },
        Arithmetic::Power => {
            !matches!(&args[1].op, Op::Number(exponent) if exponent.is_integer() && !exponent.is_negative())
        }
        Arithmetic::Binom | Arithmetic::Factorial => true,
        _ => false,
    }
}
