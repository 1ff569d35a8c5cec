//! The claim language: text to a syntax tree, and that to typed formulas.

mod bundled;
mod claim;
mod claims;
mod compiler;
mod error;
pub(crate) mod lexer;
pub(crate) mod library;
mod loader;
mod parser;
mod query;
mod reviser;
mod source;
pub(crate) mod syntax;
pub(crate) mod typed;

pub use bundled::{Bundled, bundled};
pub(crate) use claim::{Claim, Clause, Design};
pub use claims::Claims;
pub use error::LanguageError;
pub(crate) use loader::ClaimFile;
pub(crate) use query::Query;
pub(crate) use reviser::{Edit, Reviser};
pub(crate) use source::{Site, Source, Span};
pub use syntax::Expectation;
