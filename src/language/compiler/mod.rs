//! A syntax tree to typed formulas: resolves names, checks types and writes definitions out.

mod binders;
mod claim;
mod draws;
mod expression;
mod forms;
mod hints;
mod linear;
mod moments;
mod names;
mod node;
mod roots;
mod state;
mod traits;
mod unread;
mod vectors;

pub use forms::Forms;
pub use state::{Compiler, Environment};
