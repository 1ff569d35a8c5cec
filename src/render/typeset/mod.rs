//! Formulas as mathematics: one layout tree, which is printed as MathML or as LaTeX.

mod build;
mod math;
mod mathml;
mod names;
mod tex;

pub use build::{chain, clause, declaration, definition, expression};
pub use mathml::mathml;
pub use tex::{tex, tex_text};
