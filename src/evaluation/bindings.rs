//! The values of bound names.

use super::draws::{MadeDraw, Sequence};
use super::stop::{Cause, Evaluated, Stop, UndefinedAt};
use crate::budget::{Limit, caps};
use crate::language::typed::{Node, Type, Variable};
use crate::table::Table;

/// The value of each bound name: an integer, or the index of a unit, an arm or a set.
#[derive(Debug, Clone, Default)]
pub struct Bindings {
    values: Vec<i64>,
    /// The draws that a random formula is read at, in the order that they were made.
    pub drawn: Vec<MadeDraw>,
}

impl Bindings {
    pub fn set(&mut self, variable: &Variable, value: i64) {
        if self.values.len() <= variable.slot {
            self.values.resize(variable.slot + 1, 0);
        }
        self.values[variable.slot] = value;
    }

    pub fn get(&self, variable: &Variable) -> i64 {
        self.values[variable.slot]
    }

    pub fn drawn_at(&self, sequence: &Sequence, index: i64) -> Option<i64> {
        let is_it = |made: &&MadeDraw| made.index == index && made.sequence == *sequence;
        self.drawn.iter().find(is_it).map(|made| made.value)
    }

    /// The members that a sequence has drawn.
    pub fn drawn_in(&self, sequence: &Sequence) -> impl Iterator<Item = i64> {
        let own = self
            .drawn
            .iter()
            .filter(move |made| made.sequence == *sequence);
        own.map(|made| made.value)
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
                drawn: if node.is_random() {
                    self.drawn.clone()
                } else {
                    Vec::new()
                },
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
