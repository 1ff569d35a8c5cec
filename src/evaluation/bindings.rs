//! The values of bound names.

use super::stop::{Cause, Evaluated, Stop, UndefinedAt};
use crate::budget::{Limit, caps};
use crate::language::typed::{Node, Type, Variable};
use crate::table::Table;

/// The value of each bound name: an integer, or the index of a unit, an arm or a set.
#[derive(Debug, Clone, Default)]
pub struct Bindings(Vec<i64>);

impl Bindings {
    pub fn set(&mut self, variable: &Variable, value: i64) {
        if self.0.len() <= variable.slot {
            self.0.resize(variable.slot + 1, 0);
        }
        self.0[variable.slot] = value;
    }

    pub fn get(&self, variable: &Variable) -> i64 {
        self.0[variable.slot]
    }

    pub fn undefined(&self, node: &Node, cause: Cause) -> Stop {
        let bindings = node
            .free
            .iter()
            .map(|variable| (variable.clone(), self.get(variable)))
            .collect();
        Stop::Undefined(
            UndefinedAt {
                cause,
                site: node.site.clone(),
                bindings,
            }
            .into(),
        )
    }
}

/// What the table calls a bound name's value.
pub fn label(table: &Table, ty: Type, value: i64) -> String {
    match ty {
        Type::Unit => table.unit_labels[value as usize].clone(),
        Type::Arm => table.arm_labels[value as usize].clone(),
        Type::Set => table.set_name(value).1.to_owned(),
        _ => value.to_string(),
    }
}

/// The integers of `first..last`, within the limit on their number.
pub fn integer_range(first: Option<i64>, last: Option<i64>) -> Evaluated<std::ops::Range<i64>> {
    let (first, end) = first
        .zip(last.and_then(|last| last.checked_add(1)))
        .ok_or(Limit::Range)?;
    if i128::from(end) - i128::from(first) > i128::from(caps::RANGE) {
        return Err(Limit::Range.into());
    }
    Ok(first..end.max(first))
}
