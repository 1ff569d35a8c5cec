//! A case in which a claim is false or undefined.

use std::fmt;

use itertools::Itertools;
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::value::Value;
use crate::evaluation::{MadeDraw, Sequence, UndefinedAt, label};
use crate::input::text::shortened;
use crate::language::syntax::Expr;
use crate::language::typed::{Type, Variable};
use crate::table::Table;

/// A case in which a claim is false or undefined.
#[derive(Debug, Clone, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Witness {
    /// The table as CSV that `check` reads, when `prove` found it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    /// The design as CSV that `--assignments` reads, when `prove` found it for `any`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignments: Option<String>,
    /// The label of what each name stands for.
    #[serde(serialize_with = "as_map")]
    #[schemars(with = "std::collections::BTreeMap<String, String>")]
    pub bindings: Vec<Binding>,
    /// The step that is shown, from 1, unless an assumption is what fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// The label of each unit's arm, in row order, if the step is random.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assignment: Option<Vec<String>>,
    /// The label of what each entry of a draw is, if the step reads draws.
    #[serde(serialize_with = "as_map", skip_serializing_if = "Vec::is_empty")]
    #[schemars(default, with = "std::collections::BTreeMap<String, String>")]
    pub draws: Vec<Binding>,
    /// The values of the step's sides; none if a side has an irrational root.
    pub values: Vec<Value>,
    /// The first less the second, if they are two numbers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Value>,
    /// The same sides, as written and with their main terms.
    pub sides: Vec<Side>,
    /// The operation that has no value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undefined: Option<Undefined>,
    /// How the reference evaluator confirmed it. Under `check`, only small tables are replayed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<Replay>,
}

/// A bound name and its value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The name.
    pub name: String,
    /// The table's label for the unit, arm, block or cluster; or the number.
    pub label: String,
    /// What the label is of, with a space after it; nothing for a number.
    pub(crate) noun: &'static str,
}

/// One side of a false step.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Side {
    /// Its text.
    pub text: String,
    /// Its value.
    pub value: Value,
    /// Its main terms or factors.
    pub terms: Vec<Term>,
    #[serde(skip)]
    pub(crate) formula: Expr,
}

/// A part of a side.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Term {
    /// Its text.
    pub text: String,
    /// Its value.
    pub value: Value,
    #[serde(skip)]
    pub(crate) formula: Expr,
}

/// An operation that has no value, such as a division by zero.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Undefined {
    /// Why it has none.
    pub cause: String,
    /// The operation's text.
    pub text: String,
    /// The file that it is written in.
    pub file: String,
    /// The line that it starts on.
    pub line: usize,
    /// The column that it starts in, in characters from 1.
    pub column: usize,
    /// The names bound around it, and the draws that lead to it.
    #[serde(serialize_with = "as_map")]
    #[schemars(with = "std::collections::BTreeMap<String, String>")]
    pub bindings: Vec<Binding>,
    /// What its file advises, in a comment `# hint: …` on the line below it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
}

/// How the reference evaluator went through a witness's assignments.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Replay {
    /// Every assignment of the whole table.
    WholeTable,
    /// Every assignment of each block, since the whole table has too many.
    BlockByBlock,
}

/// An outer name keeps its key when an inner one shadows it.
fn as_map<S: Serializer>(bindings: &[Binding], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(
        bindings
            .iter()
            .unique_by(|binding| &binding.name)
            .map(|binding| (&binding.name, &binding.label)),
    )
}

impl Binding {
    pub(crate) fn all(bound: &[(Variable, i64)], table: &Table) -> Vec<Self> {
        let binding = |(variable, value): &(Variable, i64)| {
            Self::new(variable.name.to_string(), variable.ty, *value, table)
        };
        bound.iter().map(binding).collect()
    }

    /// Each entry is named as a formula would name it, such as `inside(north)[2]`.
    pub(crate) fn of_draws(drawn: &[MadeDraw], table: &Table) -> Vec<Self> {
        let binding = |made: &MadeDraw| {
            let Sequence {
                draw,
                arguments,
                types,
            } = &made.sequence;
            let mut name = draw.name.to_string();
            if !arguments.is_empty() {
                name += &format!(
                    "({})",
                    arguments
                        .iter()
                        .map(|&(ty, value)| label(table, ty, value))
                        .join(", ")
                );
            }
            if draw.is_sequence {
                name += &format!("[{}]", label(table, types.0, made.index));
            }
            Self::new(name, types.1, made.value, table)
        };
        drawn.iter().map(binding).collect()
    }

    fn new(name: String, ty: Type, value: i64, table: &Table) -> Self {
        let noun = match ty {
            Type::Unit => "unit ",
            Type::Arm => "arm ",
            Type::Set => table.set_name(value).0,
            _ => "",
        };
        Self {
            name,
            label: label(table, ty, value),
            noun,
        }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = self.noun;
        write!(
            out,
            "{} = {noun}{}",
            shortened(&self.name, 200),
            shortened(&self.label, 80)
        )
    }
}

impl Undefined {
    pub(crate) fn new(undefined: &UndefinedAt, table: &Table) -> Self {
        let site = undefined.site.site();
        Self {
            cause: undefined.cause.to_string(),
            text: undefined.site.text(),
            file: site.source.name.clone(),
            line: site.line(),
            column: site.column(),
            bindings: [
                Binding::all(&undefined.bindings, table),
                Binding::of_draws(&undefined.drawn, table),
            ]
            .concat(),
            hint: super::hint::below(&site),
        }
    }
}

impl fmt::Display for Undefined {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} in `{}` ({}, line {})",
            self.cause,
            shortened(&self.text, 160),
            self.file,
            self.line
        )?;
        if !self.bindings.is_empty() {
            write!(out, ", with {}", self.bindings.iter().join(", "))?;
        }
        (self.hint.iter()).try_for_each(|hint| write!(out, "; hint: {}", shortened(hint, 400)))
    }
}
