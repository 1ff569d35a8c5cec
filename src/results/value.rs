//! Exact values.

use std::borrow::Cow;
use std::fmt;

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
}

impl Value {
    pub(crate) fn of_type(ty: Type, value: BigRational) -> Self {
        if ty == Type::Truth {
            Value::Truth(!value.is_zero())
        } else {
            Value::Number(value)
        }
    }

    /// The number, unless this is a truth value.
    pub fn as_number(&self) -> Option<&BigRational> {
        match self {
            Value::Number(number) => Some(number),
            Value::Truth(_) => None,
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
            Value::Truth(truth) => truth.fmt(out),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl JsonSchema for Value {
    fn schema_name() -> Cow<'static, str> {
        "Value".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "An exact rational in lowest terms, or a truth value.",
            "type": "string",
            "pattern": "^(-?[0-9]+(/[0-9]+)?|true|false)$",
        })
    }
}
