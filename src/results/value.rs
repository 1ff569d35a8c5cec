//! Exact values.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use crate::algebra::Exact;
use crate::language::typed::Type;

/// An exact value. It displays, and is written to JSON, as `-27/7`, `5`, `true` or `false`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A rational in lowest terms.
    Number(BigRational),
    /// A truth value.
    Truth(bool),
    /// A vector, or a matrix as its rows. In JSON it is an array.
    Vector(Vec<Value>),
    /// A number that is written with square roots, such as `2 * sqrt(3 / 2)`. Only a witness's sides and their terms have one.
    Radical(String),
}

impl Value {
    pub(crate) fn of_type(ty: Type, value: BigRational) -> Self {
        if ty == Type::Truth {
            Value::Truth(!value.is_zero())
        } else {
            Value::Number(value)
        }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&BigRational> {
        match self {
            Value::Number(number) => Some(number),
            Value::Truth(_) | Value::Vector(_) | Value::Radical(_) => None,
        }
    }
}

impl From<&Exact> for Value {
    fn from(number: &Exact) -> Self {
        Value::Number(number.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(out),
            Value::Radical(text) => text.fmt(out),
            Value::Truth(truth) => truth.fmt(out),
            Value::Vector(entries) => write!(out, "[{}]", entries.iter().join(", ")),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Vector(entries) => serializer.collect_seq(entries),
            _ => serializer.collect_str(self),
        }
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "An exact rational in lowest terms, or a truth value. A vector is an array of them. A side of a witness may be a formula with square roots.",
            "type": ["string", "array"],
            "items": generator.subschema_for::<Value>(),
            "pattern": "^(-?[0-9]+(/[0-9]+)?|true|false|.*sqrt\\(.*)$",
        })
    }
}
