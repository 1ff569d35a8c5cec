//! A claim's design, applied to a table.

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::stop::{Evaluated, Stop};
use crate::design::Plan;
use crate::language::{Design, LanguageError};
use crate::table::Table;

/// The design's groups on a table, once its probability has been evaluated.
pub fn plan_on(table: &Table, design: &Design, chance: Option<BigRational>) -> Evaluated<Plan> {
    if let Some((value, formula)) = chance.as_ref().zip(design.chance.as_ref())
        && !(value.is_positive() && *value < BigRational::one())
    {
        let message =
            format!("a probability must lie strictly between 0 and 1, and this is {value}");
        return Err(Stop::Invalid(
            LanguageError::new(formula.written().clone(), message).into(),
        ));
    }
    Plan::new(table, design.scheme, design.level, chance)
        .map_err(|why| Stop::Inapplicable(why.into()))
}

/// The assignment that `observed` reads.
pub fn observed_assignment(table: &Table) -> Evaluated<&[usize]> {
    let why = "`observed` needs a treatment column; name one with --treatment";
    table
        .treatment
        .as_deref()
        .ok_or_else(|| Stop::Missing(why.into()))
}
