//! The claim language: text to a syntax tree, and that to typed formulas.

pub mod builtins;
mod bundled;
mod claim;
mod claims;
mod compiler;
mod error;
pub mod lexer;
pub mod library;
mod loader;
mod parser;
mod query;
mod reviser;
mod source;
pub mod syntax;
pub mod typed;

pub use bundled::{Bundled, bundled};
pub use claim::{Claim, Clause, Design, Uses};
pub use claims::Claims;
pub use error::{LanguageError, unequal_lengths};
pub use loader::ClaimFile;
pub use query::{Query, lone_expression};
pub use reviser::{Edit, Reviser};
pub use source::{Site, Source, Span};
pub use syntax::Expectation;
