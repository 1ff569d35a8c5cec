//! The registry of what a proof does not know. Nothing else assumes how unknowns are numbered.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::Exact;
use crate::design::Assignment;
use crate::table::{Axis, AxisKind, DataArray, ListedDesign, Table};

/// What one variable of a proof's polynomials stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// `y[k, s]`
    Outcome { unit: usize, arm: usize },
    /// An entry of one of the arrays of `data`.
    Datum { array: usize, offset: usize },
    /// A name bound `in reals`, by its place among those.
    Real(usize),
    /// 1 if the design `any` can make one of the candidate assignments, else 0.
    Possible(usize),
    /// What that assignment's probability is then proportional to. It is positive.
    Weight(usize),
}

/// Every unknown of one shape. A *point* gives each a number, in this order.
#[derive(Debug, Clone, Default)]
pub struct Unknowns {
    meanings: Vec<Unknown>,
    /// For each that is a whole number of a finite range, that range.
    ranges: Vec<Option<Range<i64>>>,
    /// The outcomes come first. There are none if the table has its own.
    arms: Option<usize>,
    data: Vec<DataArray<usize>>,
    reals: Vec<(Arc<str>, usize)>,
    /// Each with its two unknowns: whether it is possible, and its weight.
    candidates: Vec<(Assignment, [usize; 2])>,
}

impl Unknowns {
    /// The outcomes of a table of this size. Other unknowns are added to these, or to none.
    pub fn outcomes(units: usize, arms: usize, range: Option<Range<i64>>) -> Self {
        let outcomes = (0..units).cartesian_product(0..arms);
        let meanings = outcomes
            .map(|(unit, arm)| Unknown::Outcome { unit, arm })
            .collect_vec();
        Self {
            ranges: vec![range; meanings.len()],
            meanings,
            arms: Some(arms),
            ..Self::default()
        }
    }

    fn add(&mut self, meaning: Unknown, range: Option<Range<i64>>) -> usize {
        self.meanings.push(meaning);
        self.ranges.push(range);
        self.meanings.len() - 1
    }

    pub fn add_data(&mut self, name: &Arc<str>, axes: Vec<Axis>, range: Option<Range<i64>>) {
        let (array, entries) = (self.data.len(), axes.iter().map(|axis| axis.len).product());
        let values = (0..entries)
            .map(|offset| self.add(Unknown::Datum { array, offset }, range.clone()))
            .collect();
        self.data.push(DataArray {
            name: Arc::clone(name),
            axes,
            values,
        });
    }

    pub fn add_real(&mut self, name: &Arc<str>) {
        let variable = self.add(Unknown::Real(self.reals.len()), None);
        self.reals.push((Arc::clone(name), variable));
    }

    /// Adds an assignment that the design `any` may or may not make.
    pub fn add_candidate(&mut self, assignment: Assignment) {
        let number = self.candidates.len();
        let variables = [
            self.add(Unknown::Possible(number), Some(0..2)),
            self.add(Unknown::Weight(number), None),
        ];
        self.candidates.push((assignment, variables));
    }

    pub fn meanings(&self) -> &[Unknown] {
        &self.meanings
    }

    pub fn len(&self) -> usize {
        self.meanings.len()
    }

    pub fn range(&self, variable: usize) -> Option<&Range<i64>> {
        self.ranges[variable].as_ref()
    }

    pub fn has_finite(&self) -> bool {
        self.ranges.iter().any(Option::is_some)
    }

    pub fn outcome(&self, unit: usize, arm: usize) -> Option<usize> {
        Some(unit * self.arms? + arm)
    }

    pub fn data(&self) -> &[DataArray<usize>] {
        &self.data
    }

    pub fn real(&self, place: usize) -> usize {
        self.reals[place].1
    }

    pub fn candidate_count(&self) -> usize {
        self.candidates.len()
    }

    /// The candidates that are possible at a point, each with the unknown that is its weight.
    pub fn support(
        &self,
        is_possible: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (&Assignment, usize)> {
        let possible = self
            .candidates
            .iter()
            .filter(move |(_, [possible, _])| is_possible(*possible));
        possible.map(|(assignment, [_, weight])| (assignment, *weight))
    }

    /// Whether each number of a point is one that its unknown can be.
    pub fn admits(&self, point: &[Exact]) -> bool {
        let is_in = |(value, range): (&Exact, &Option<Range<i64>>)| {
            range
                .as_ref()
                .is_none_or(|range| value.to_i64().is_some_and(|value| range.contains(&value)))
        };
        let weights = self
            .support(|possible| point[possible].is_one())
            .map(|(_, weight)| point[weight].sign().is_gt())
            .collect_vec();
        point.iter().zip(&self.ranges).all(is_in)
            && !weights.contains(&false)
            && weights.is_empty() == self.candidates.is_empty()
    }

    /// The outcomes of one block, as a point of these with that block at `first_unit` and zeros elsewhere.
    pub fn embedded(&self, block: &Self, point: &[Exact], first_unit: usize) -> Vec<Exact> {
        let mut whole = vec![Exact::ZERO; self.len()];
        for (meaning, value) in block.meanings.iter().zip(point) {
            if let &Unknown::Outcome { unit, arm } = meaning
                && let Some(variable) = self.outcome(first_unit + unit, arm)
            {
                whole[variable] = value.clone();
            }
        }
        whole
    }

    /// A table like `template` that has these numbers.
    pub fn table_at(&self, template: &Table, point: &[Exact]) -> Table {
        let mut table = template.clone();
        let number = |&variable: &usize| BigRational::from(&point[variable]);
        if let Some(arms) = self.arms {
            table.outcomes = point[..table.units() * arms]
                .iter()
                .map(BigRational::from)
                .collect();
        }
        table
            .data
            .extend(self.data.iter().map(|array| array.map(number)));
        table.reals = self
            .reals
            .iter()
            .map(|(_, variable)| number(variable))
            .collect();
        if !self.candidates.is_empty() {
            let support = self.support(|possible| point[possible].is_one());
            let assignments = support
                .map(|(assignment, weight)| (assignment.clone(), number(&weight)))
                .collect();
            table.listed = Some(Arc::new(ListedDesign {
                assignments,
                ..ListedDesign::default()
            }));
        }
        table
    }

    /// An unknown's place on each of its axes.
    pub fn places(&self, variable: usize) -> SmallVec<[(AxisKind, usize); 2]> {
        match self.meanings[variable] {
            Unknown::Outcome { unit, arm } => {
                [(AxisKind::Units, unit), (AxisKind::Arms, arm)].into()
            }
            Unknown::Datum { array, mut offset } => {
                let from_the_last = self.data[array].axes.iter().rev().map(|axis| {
                    let place = offset % axis.len;
                    offset /= axis.len;
                    (axis.kind, place)
                });
                from_the_last.collect_vec().into_iter().rev().collect()
            }
            Unknown::Real(_) | Unknown::Possible(_) | Unknown::Weight(_) => SmallVec::new(),
        }
    }

    /// For each unknown, the one that it becomes when two units change places.
    pub fn exchanging(&self, first: usize, second: usize) -> Vec<usize> {
        let moved = |(kind, place): (AxisKind, usize)| match kind {
            AxisKind::Units if place == first => second,
            AxisKind::Units if place == second => first,
            _ => place,
        };
        let candidates: FxHashMap<&Assignment, [usize; 2]> = self
            .candidates
            .iter()
            .map(|(assignment, variables)| (assignment, *variables))
            .collect();
        let exchanged = |number: usize| {
            let mut assignment = self.candidates[number].0.clone();
            assignment.swap(first, second);
            // The candidates are those that meet a `given` which cannot tell the two apart.
            candidates[&assignment]
        };
        let image = |(variable, meaning): (usize, &Unknown)| match *meaning {
            Unknown::Outcome { unit, arm } => self
                .outcome(moved((AxisKind::Units, unit)), arm)
                .unwrap_or(variable),
            Unknown::Datum { array, .. } => {
                self.data[array].values
                    [self.data[array].offset(self.places(variable).into_iter().map(moved))]
            }
            Unknown::Real(_) => variable,
            Unknown::Possible(number) => exchanged(number)[0],
            Unknown::Weight(number) => exchanged(number)[1],
        };
        self.meanings.iter().enumerate().map(image).collect()
    }

    /// An unknown as a formula would write it, with units, blocks and arms numbered from 1.
    pub fn name(&self, variable: usize) -> String {
        let places = self.places(variable);
        match self.meanings[variable] {
            Unknown::Outcome { unit, arm } => format!("y[{}, {}]", unit + 1, arm + 1),
            Unknown::Datum { array, .. } => {
                let label = |(axis, (kind, place)): (&Axis, (AxisKind, usize))| {
                    place as i64
                        + if kind == AxisKind::Integers {
                            axis.first
                        } else {
                            1
                        }
                };
                format!(
                    "{}[{}]",
                    self.data[array].name,
                    self.data[array]
                        .axes
                        .iter()
                        .zip(places)
                        .map(label)
                        .join(", ")
                )
            }
            Unknown::Real(place) => self.reals[place].0.to_string(),
            Unknown::Possible(number) | Unknown::Weight(number) => format!(
                "weight({})",
                self.candidates[number]
                    .0
                    .iter()
                    .map(|arm| arm + 1)
                    .join(" ")
            ),
        }
    }
}
