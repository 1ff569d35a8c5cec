//! The interface of the two evaluators.

use num_rational::BigRational;

use super::bindings::Bindings;
use super::stop::Evaluated;
use crate::budget::Meter;
use crate::design::Assignment;
use crate::language::typed::Node;

/// What judging a claim or answering a question needs from an evaluator.
pub trait Evaluator {
    fn bindings(&mut self) -> &mut Bindings;

    fn meter(&self) -> &Meter;

    /// Drops everything known about the design, whose probability is about to change.
    fn forget_design(&mut self);

    /// Fails unless the design has an assignment on this table.
    fn require_design(&mut self) -> Evaluated<()>;

    /// Whether the design, with its weight and `given`, can make an assignment that keeps its members whole.
    fn is_given(&mut self, assignment: &[usize]) -> Evaluated<bool>;

    /// The values that a name takes over a domain that is not random.
    fn domain(&mut self, domain: &Node) -> Evaluated<Vec<i64>>;

    /// A number, or 1 and 0 for true and false. A random formula needs an assignment.
    fn value(&mut self, formula: &Node, at: Option<&[usize]>) -> Evaluated<BigRational>;

    /// Whether a truth value is true on every assignment. False on one outranks undefined on another.
    fn always(&mut self, condition: &Node) -> Evaluated<bool>;

    /// An assignment that makes a random condition false, for one that is not always true.
    /// The draws that do so with it are left in the bindings.
    fn counter_assignment(&mut self, condition: &Node) -> Evaluated<Assignment>;

    /// Every value, ascending, with a weight that its probability is proportional to.
    fn distribution(&mut self, formula: &Node) -> Evaluated<Vec<(BigRational, BigRational)>>;
}

/// `visit` of each entry of a vector.
pub fn entries<E: Evaluator + ?Sized, T>(
    evaluator: &mut E,
    vector: &Node,
    mut visit: impl FnMut(&mut E, &Node) -> Evaluated<T>,
) -> Evaluated<Vec<T>> {
    if let Some(unread) = vector.unread() {
        visit(evaluator, unread)?;
    }
    let values = evaluator.domain(&vector.args[0])?;
    let entry = |value| {
        evaluator.bindings().set(&vector.binds[0], value);
        visit(evaluator, &vector.args[1])
    };
    values.into_iter().map(entry).collect()
}
