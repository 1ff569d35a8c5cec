//! What the two evaluators have in common: their interface, and why they stop. No arithmetic.

mod meter;
mod stop;

use num_rational::BigRational;
use num_traits::{One, Signed};

pub use meter::Meter;
pub use stop::{Beyond, Cause, Limit, Stop, Undefined};

use crate::design::{Assignment, Plan};
use crate::language::typed::{Node, Type, Variable};
use crate::language::{Design, LanguageError};
use crate::{Table, limits};

pub type Outcome<T> = Result<T, Stop>;

/// The index of `units` among sets; a block's is its number.
const ALL_UNITS: i64 = -1;

/// What judging a claim or answering a question needs from an evaluator.
pub trait Evaluator {
    fn bindings(&mut self) -> &mut Bindings;

    fn meter(&self) -> &Meter;

    /// Drops everything known about the design, whose probability is about to change.
    fn forget_design(&mut self);

    /// Fails unless the design has an assignment on this table.
    fn require_design(&mut self) -> Outcome<()>;

    /// The values that a name takes over a domain that is not random.
    fn domain(&mut self, domain: &Node) -> Outcome<Vec<i64>>;

    /// A number, or 1 and 0 for true and false. A random formula needs an assignment.
    fn value(&mut self, formula: &Node, at: Option<&[usize]>) -> Outcome<BigRational>;

    /// Whether a truth value is true on every assignment. False on one outranks undefined on another.
    fn always(&mut self, condition: &Node) -> Outcome<bool>;

    /// An assignment that makes a random condition false, for one that is not always true.
    fn counter_assignment(&mut self, condition: &Node) -> Outcome<Assignment>;

    /// Every value, ascending, with a weight that its probability is proportional to.
    fn distribution(&mut self, formula: &Node) -> Outcome<Vec<(BigRational, BigRational)>>;
}

/// The value of each bound name: an integer, or the index of a unit, an arm or a set.
#[derive(Debug, Clone, Default)]
pub struct Bindings(Vec<i64>);

impl Bindings {
    pub fn set(&mut self, variable: &Variable, value: i64) {
        if self.0.len() <= variable.slot {
            self.0.resize(variable.slot + 1, 0);
        }
        self.0[variable.slot] = value;
    }

    pub fn get(&self, variable: &Variable) -> i64 {
        self.0[variable.slot]
    }

    pub fn undefined(&self, node: &Node, cause: Cause) -> Stop {
        let bindings = node
            .free
            .iter()
            .map(|variable| (variable.clone(), self.get(variable)))
            .collect();
        Stop::Undefined(
            Undefined {
                cause,
                site: node.site.clone(),
                bindings,
            }
            .into(),
        )
    }
}

/// The index of the set `units`, which is the block itself in a table of one block.
pub fn all_units(table: &Table) -> i64 {
    if table.blocks.len() == 1 {
        0
    } else {
        ALL_UNITS
    }
}

/// What the table calls a bound name's value.
pub fn label(table: &Table, ty: Type, value: i64) -> String {
    match ty {
        Type::Unit => table.unit_labels[value as usize].clone(),
        Type::Arm => table.arm_labels[value as usize].clone(),
        Type::Set if value == ALL_UNITS => "units".to_owned(),
        Type::Set => table.block_labels[value as usize].clone(),
        _ => value.to_string(),
    }
}

/// The design's groups on a table, once its probability has been evaluated.
pub fn plan(table: &Table, design: &Design, chance: Option<BigRational>) -> Outcome<Plan> {
    if let Some((value, formula)) = chance.as_ref().zip(design.chance.as_ref())
        && !(value.is_positive() && *value < BigRational::one())
    {
        let message =
            format!("a probability must lie strictly between 0 and 1, and this is {value}");
        return Err(Stop::Invalid(
            LanguageError::new(formula.written().clone(), message).into(),
        ));
    }
    Plan::new(table, design.scheme, design.level, chance)
        .map_err(|why| Stop::Inapplicable(why.into()))
}

/// The assignment that `observed` reads.
pub fn treatment(table: &Table) -> Outcome<&[usize]> {
    let why = "`observed` needs a treatment column; name one with --treatment";
    table
        .treatment
        .as_deref()
        .ok_or_else(|| Stop::Inapplicable(why.into()))
}

/// The integers of `first..last`, within the limit on their number.
pub fn range(first: Option<i64>, last: Option<i64>) -> Outcome<std::ops::Range<i64>> {
    let (first, end) = first
        .zip(last.and_then(|last| last.checked_add(1)))
        .ok_or(Limit::Range)?;
    if i128::from(end) - i128::from(first) > i128::from(limits::RANGE) {
        return Err(Limit::Range.into());
    }
    Ok(first..end.max(first))
}
