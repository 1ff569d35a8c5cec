//! Exact verifier for the formulas of randomized experiments.
#![allow(dead_code, unused_imports)]
mod algebra;
mod design;
mod encoding;
mod engine;
mod evaluation;
mod language;
mod limits;
mod literal;
mod options;
mod reference;
mod table;
mod text;
mod threads;

pub use language::{Bundled, Claims, Expectation, LanguageError, bundled};
pub use options::{Engine, Options, Progress};
pub use table::Table;
