//! `data` and finite ranges, on one table.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::evaluation::{Evaluated, Evaluator, Options, Stop, integer_range};
use crate::input::limits;
use crate::input::text::{counted, grouped, shortened};
use crate::language::typed::{Formula, Node, Op, Quantity};
use crate::language::{Design, LanguageError, Uses};
use crate::reference::Reference;
use crate::results::Error;
use crate::table::{Axis, AxisKind, Table};

/// The integers of a declaration's range, which reads only the table's sizes.
pub fn range_on(table: &Table, range: &Node) -> Evaluated<Range<i64>> {
    let (design, options) = (Design::default(), Options::default());
    let mut reference = Reference::new(table, &design, &options);
    let [first, last] = [0, 1].map(|end| {
        reference
            .value(&range.args[end], None)
            .ok()
            .filter(BigRational::is_integer)
    });
    let (first, last) = first
        .zip(last)
        .ok_or_else(|| Stop::invalid(range, "the ends of this range must be whole numbers"))?;
    integer_range(first.numer().to_i64(), last.numer().to_i64())
}

pub fn axes_on(table: &Table, quantity: &Quantity) -> Evaluated<Vec<Axis>> {
    let axis = |(kind, domain): &(AxisKind, Formula)| {
        let places = match kind {
            AxisKind::Units => 0..table.units() as i64,
            AxisKind::Blocks => 0..table.blocks.len() as i64,
            AxisKind::Clusters => 0..table.clusters().len() as i64,
            AxisKind::Arms => 0..table.arms() as i64,
            AxisKind::Integers => range_on(table, domain)?,
        };
        Ok::<_, Stop>(Axis {
            kind: *kind,
            first: places.start,
            len: (places.end - places.start) as usize,
        })
    };
    let axes: Vec<Axis> = quantity.indices.iter().map(axis).try_collect()?;
    if axes
        .iter()
        .fold(1usize, |entries, axis| entries.saturating_mul(axis.len))
        > limits::DATA_ENTRIES
    {
        let message = format!(
            "this has more than {} entries on a table of {}, the limit",
            grouped(limits::DATA_ENTRIES),
            counted(table.units(), "unit")
        );
        return Err(Stop::Invalid(
            LanguageError::new(quantity.site.clone(), message).into(),
        ));
    }
    Ok(axes)
}

/// Says where the first of these numbers lies outside a range, if one does.
fn outside<'n>(
    table: &Table,
    range: &Node,
    name: &str,
    mut numbers: impl Iterator<Item = &'n BigRational>,
) -> Evaluated<Option<String>> {
    let allowed = range_on(table, range)?;
    let is_allowed = |number: &BigRational| {
        number.is_integer()
            && number
                .numer()
                .to_i64()
                .is_some_and(|number| allowed.contains(&number))
    };
    Ok(numbers.find(|number| !is_allowed(number)).map(|number| {
        format!(
            "{name} has the value {}, which is not a whole number in `{}`",
            shortened(&number.to_string(), 40),
            range.written().text()
        )
    }))
}

/// The name of a draw whose own law reads this `data`, which a formula that mentions the draw does not show.
fn draw_that_reads<'n>(formula: &'n Node, data: &str) -> Option<&'n str> {
    let (mut found, mut draws) = (None, Vec::new());
    formula.visit(&mut |node| {
        draws.extend(matches!(node.op, Op::Drawn(_)).then(|| node.draw_parts()));
        true
    });
    for parts in draws {
        for part in parts.law() {
            part.visit(&mut |node| {
                if matches!(&node.op, Op::Datum(quantity) if *quantity.name == *data) {
                    found.get_or_insert(&*parts.draw.name);
                }
                !matches!(node.op, Op::Drawn(_))
            });
        }
    }
    found
}

/// A table with the `data` that some formulas read.
pub struct TableWithData<'t> {
    pub table: Cow<'t, Table>,
    /// For each name that the table cannot supply, why.
    lacking: Vec<(Arc<str>, String)>,
}

impl<'t> TableWithData<'t> {
    pub fn new<'q>(
        mut table: Cow<'t, Table>,
        quantities: impl Iterator<Item = &'q Arc<Quantity>>,
    ) -> Result<Self, Error> {
        let mut lacking = Vec::new();
        for quantity in quantities.unique() {
            let fault = |stop| Error::from_stop(stop, &table);
            let array =
                table.read_array(&quantity.name, axes_on(&table, quantity).map_err(fault)?)?;
            let why = match (&array, &quantity.range) {
                (Err(header), _) => Some(format!(
                    "the table has no column `{}`",
                    shortened(header, 60)
                )),
                (Ok(array), Some(range)) => outside(
                    &table,
                    range,
                    &format!("`{}`", quantity.name),
                    array.values.iter(),
                )
                .map_err(fault)?,
                (Ok(_), None) => None,
            };
            lacking.extend(why.map(|why| (Arc::clone(&quantity.name), why)));
            table.to_mut().data.extend(array);
        }
        Ok(Self { table, lacking })
    }

    /// Why these formulas with their uses, and this range for the outcomes, cannot be read on the table.
    pub fn obstacle<'f>(
        &self,
        uses: &Uses,
        mut formulas: impl Iterator<Item = &'f Formula>,
        outcome_range: Option<&Formula>,
    ) -> Result<Option<String>, Error> {
        if let Some((name, why)) = self
            .lacking
            .iter()
            .find(|(name, _)| uses.data.iter().any(|quantity| quantity.name == *name))
        {
            return Ok(Some(
                match formulas.find_map(|formula| draw_that_reads(formula, name)) {
                    Some(draw) => format!("{why}, and the draw `{draw}` reads it"),
                    None => why.clone(),
                },
            ));
        }
        let outcomes =
            |range: &Formula| outside(&self.table, range, "an outcome", self.table.outcomes.iter());
        outcome_range
            .map_or(Ok(None), outcomes)
            .map_err(|stop| Error::from_stop(stop, &self.table))
    }
}
