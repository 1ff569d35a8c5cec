//! Deciding what the columns mean: from cells under a header to a table.

pub mod assemble;
pub mod cautions;
mod columns;
mod labels;
pub mod levels;
pub mod listed;
mod noise;
mod numbers;
mod probabilities;
pub mod reshape;
mod scores;
pub mod sizes;
pub mod summaries;
