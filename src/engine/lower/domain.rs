//! What a name runs over.

use std::ops::Range;

use crate::table::Table;

/// The units block by block, so that every set of units is a run of them.
pub struct UnitOrder {
    units: Vec<usize>,
    pub place_of: Vec<usize>,
}

impl UnitOrder {
    pub fn new(table: &Table) -> Self {
        let units = table.blocks.concat();
        let mut place_of = vec![0; units.len()];
        units
            .iter()
            .enumerate()
            .for_each(|(place, &unit)| place_of[unit] = place);
        Self { units, place_of }
    }

    /// A unit's place in its block, from 1.
    pub fn position(&self, unit: usize, table: &Table) -> usize {
        1 + self.place_of[unit] - self.place_of[table.blocks[table.block_of[unit]][0]]
    }
}

/// What a name runs over.
pub enum Domain {
    Integers(Range<i64>),
    /// Places in the [`UnitOrder`].
    Units(Range<usize>),
    /// Clusters, or the units of one.
    Listed(Vec<i64>),
}

impl Domain {
    pub fn len(&self) -> usize {
        match self {
            Domain::Integers(range) => (range.end - range.start) as usize,
            Domain::Units(places) => places.len(),
            Domain::Listed(values) => values.len(),
        }
    }

    pub fn has_unit(&self, unit: usize, order: &UnitOrder) -> bool {
        match self {
            Domain::Integers(_) => false,
            Domain::Units(places) => places.contains(&order.place_of[unit]),
            Domain::Listed(units) => units.contains(&(unit as i64)),
        }
    }

    pub fn get(&self, index: usize, order: &UnitOrder) -> i64 {
        match self {
            Domain::Integers(range) => range.start + index as i64,
            Domain::Units(places) => order.units[places.start + index] as i64,
            Domain::Listed(values) => values[index],
        }
    }
}
