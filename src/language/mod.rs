//! The claim language: text to a syntax tree, and that to typed formulas.

mod assembler;
mod build;
pub mod builtins;
mod bundled;
mod claim;
mod claims;
mod compiler;
pub mod draw;
mod edit;
mod error;
pub mod lexer;
pub mod library;
mod loader;
mod parser;
mod printer;
mod query;
mod reviser;
pub mod syntax;
mod transcript;
mod traversal;
pub mod typed;

pub use crate::input::source::{Site, Span};
pub use assembler::Assembler;
pub use bundled::{Bundled, bundled};
pub use claim::{Claim, Clause, Design, Uses};
pub use claims::Claims;
pub use edit::Edit;
pub use error::{LanguageError, excerpt, unequal_lengths};
pub use loader::ClaimFile;
pub use printer::Spacing;
pub use query::{Query, lone_binders, lone_design, lone_expression, notation_items};
pub use reviser::Reviser;
pub use syntax::Expectation;
pub use transcript::{
    Link, LinkReading, NotChecked, PageDefinition, PartExpectation, Replacement, ShownChain,
    SymbolForm, Transcript, Unreadable,
};
