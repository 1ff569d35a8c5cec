//! A syntax tree to typed formulas: resolves names, checks types and writes definitions out.

mod builtins;
mod claim;
mod expression;
mod forms;
mod names;
mod node;
mod state;
mod traits;

pub use forms::Forms;
pub use state::{Compiler, Environment};
