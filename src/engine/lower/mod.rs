//! Lowering: a typed formula to a polynomial in atoms, with the events on which it is undefined.

mod conditioning;
mod conditions;
mod design;
mod domain;
mod draws;
mod elsewhere;
mod entries;
mod factored;
mod folds;
mod formula;
mod lowerer;
mod memory;
mod narrowing;
mod operations;
mod shared;
mod sums;
mod symbols;
mod unknowns;
mod value;

pub use lowerer::Lowerer;
pub use shared::SharedValues;
