//! What the two evaluators have in common: their interface, their options and why they stop. No arithmetic.

mod bindings;
mod design;
mod draws;
mod evaluator;
mod options;
mod progress;
mod stop;
mod threads;
mod unknowns;

pub use bindings::{Bindings, integer_range, label};
pub use design::{
    WrittenChance, numbering, observed_assignment, plan_of, plan_on, written_chances,
};
pub use draws::{MadeDraw, OutcomeCount, Sequence};
pub use evaluator::{Evaluator, entries};
pub use options::{Engine, Options, Shard};
pub(crate) use progress::Stretch;
pub use progress::{Method, Progress};
pub use stop::{Beyond, Cause, Evaluated, Stop, UndefinedAt};
pub use threads::{NoThreads, in_order_until, in_pool};
pub use unknowns::{Unknown, Unknowns};
