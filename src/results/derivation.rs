//! The answer of `derive`.

use schemars::JsonSchema;
use serde::Serialize;

use super::report::Input;
use super::scope::Coverage;
use crate::language::Claims;

/// A closed form, proved for all sizes.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Derivation {
    /// The version of this layout.
    pub format: u32,
    /// The version of `neyman`.
    pub version: String,
    /// Every file that was read.
    pub inputs: Vec<Input>,
    /// The expression, as it was given.
    pub expression: String,
    /// The design, as the language writes it.
    pub design: String,
    /// Its closed form, in the claim language.
    pub formula: String,
    /// The `let` of each name that was made for the formula.
    pub definitions: Vec<String>,
    /// An assumption on sizes that had to be added, so that nothing divides by zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumed: Option<String>,
    /// A whole claim file, whose one claim is that the expression equals the formula.
    pub source: String,
    /// What the proof of that claim covered.
    pub covers: Coverage,
    #[serde(skip)]
    pub(crate) file: Claims,
}
