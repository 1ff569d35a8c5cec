//! What a lowering knows of its unknowns.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use crate::algebra::{Exact, Poly, Reciprocals, Region, Scalar};
use crate::budget::{Limit, Meter};
use crate::evaluation::Unknowns;

#[derive(Clone)]
pub struct Symbols {
    pub unknowns: Arc<Unknowns>,
    /// Each unknown's number, if it is pinned to one.
    pinned: Vec<Option<Exact>>,
    pub region: Rc<Region>,
    /// Each unknown's number, or else its form in the region's free unknowns.
    pub values: Vec<Scalar>,
    pub reciprocals: Reciprocals,
    /// Whether the table's own outcomes are meant, as on one that an assignment reveals.
    pub has_own_outcomes: bool,
}

impl Symbols {
    pub fn new(
        unknowns: Arc<Unknowns>,
        pinned: Vec<Option<Exact>>,
        region: Rc<Region>,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        let value = |(pinned, variable): (&Option<Exact>, u32)| match pinned {
            Some(number) => Ok(Scalar::Known(number.clone())),
            None => region
                .subspace
                .restricted(&Poly::variable(variable), meter)
                .map(Scalar::from),
        };
        let values = pinned.iter().zip(0..).map(value).try_collect()?;
        Ok(Self {
            reciprocals: Reciprocals::after(pinned.len()),
            unknowns,
            pinned,
            region,
            values,
            has_own_outcomes: false,
        })
    }

    pub fn within(&self, region: &Rc<Region>, meter: &Meter) -> Result<Self, Limit> {
        Self::new(
            Arc::clone(&self.unknowns),
            self.pinned.clone(),
            Rc::clone(region),
            meter,
        )
    }

    /// Whether every value found with these holds for all values of the unknowns.
    pub fn assumes_nothing(&self) -> bool {
        self.reciprocals.is_empty() && !self.region.has_facts() && self.region.subspace.is_whole()
    }
}
