//! The table of potential outcomes, and what every stage of reading one shares: options, errors and headers.

pub mod array;
pub mod contents;
mod data;
pub mod error;
pub mod lists;
pub mod names;
pub mod options;
mod sets;
mod write;
