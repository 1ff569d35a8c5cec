//! The claim language: text to a syntax tree, and that to typed formulas.

mod build;
pub mod builtins;
mod bundled;
mod claim;
mod claims;
mod compiler;
mod edit;
mod error;
pub mod lexer;
pub mod library;
mod loader;
mod parser;
mod printer;
mod query;
mod reviser;
mod source;
pub mod syntax;
pub mod typed;

pub use bundled::{Bundled, bundled};
pub use claim::{Claim, Clause, Design, Uses};
pub use claims::Claims;
pub use edit::Edit;
pub use error::{LanguageError, unequal_lengths};
pub use loader::ClaimFile;
pub use printer::Spacing;
pub use query::{Query, lone_binders, lone_design, lone_expression};
pub use reviser::Reviser;
pub use source::{Site, Span};
pub use syntax::Expectation;
