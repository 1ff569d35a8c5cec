//! The entries of draws that have been made.

use std::sync::Arc;

use super::options::Options;
use crate::budget::{Limit, caps};
use crate::language::typed::{Draw, Node, Type};

/// A draw with the values of its arguments. Different ones are independent.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Sequence {
    pub draw: Arc<Draw>,
    pub arguments: Vec<(Type, i64)>,
    /// The types of its index and of its entries.
    pub types: (Type, Type),
}

impl Sequence {
    /// The one that an entry belongs to, given the values of its arguments.
    pub fn of(entry: &Node, values: Vec<i64>) -> Self {
        let parts = entry.entry_parts();
        Self {
            draw: Arc::clone(parts.draw),
            arguments: parts
                .arguments
                .iter()
                .map(|argument| argument.ty)
                .zip(values)
                .collect(),
            types: (parts.index.ty, entry.ty),
        }
    }
}

/// One entry that has been drawn.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MadeDraw {
    pub sequence: Sequence,
    pub index: i64,
    pub value: i64,
}

/// Refuses a listing of draws that is too long, and does so early.
#[derive(Default)]
pub struct OutcomeCount {
    allowed: u64,
    listed: u64,
    /// Whether an outcome so far had few enough alternatives for the listing to end in time.
    may_end: bool,
}

impl OutcomeCount {
    pub fn new(options: &Options) -> Self {
        Self {
            allowed: options.listing_limit(),
            listed: 0,
            may_end: false,
        }
    }

    /// Counts an outcome, given each of its draws with the number of members that it had to choose from.
    pub fn add<'d>(
        &mut self,
        choices: impl Iterator<Item = (&'d Draw, usize)> + Clone,
    ) -> Result<(), Limit> {
        self.listed += 1;
        let alike = choices.clone().fold(1u64, |product, (_, members)| {
            product.saturating_mul(members as u64)
        });
        self.may_end |= alike <= self.allowed;
        let allowed = if self.may_end {
            self.allowed
        } else {
            self.allowed.min(caps::TRIAL_OUTCOMES)
        };
        match choices.max_by_key(|&(_, members)| members) {
            Some((draw, _)) if self.listed > allowed => Err(Limit::Outcomes {
                draw: draw.name.to_string(),
                allowed: self.allowed,
            }),
            _ => Ok(()),
        }
    }
}
