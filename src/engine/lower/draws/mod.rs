//! Formulas that read draws. They are read at one outcome at a time, as far as need be.
//!
//! A formula is evaluated until it reads an entry that is not drawn. `outcomes` then goes through
//! that entry's members. Two methods list less: `means` counts the moments of a polynomial in
//! small parts, and `tally` finds the distribution of sums.

mod answers;
mod lottery;
mod means;
mod outcomes;
mod parts;
mod state;
mod tally;
mod term_tables;

pub use state::DrawMemory;
