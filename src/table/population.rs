//! Whether a table is that of an experiment, or a population with no arms.

use super::model::contents::{Origin, Table};
use super::model::error::{TableError, TableFault};
use super::model::names::{OUTCOME, TREATMENT, potential_outcome};
use super::model::options::{ArmsNeeded, TableOptions};

/// The table with its arms, or else without any if what is asked allows that.
pub fn with_or_without_arms(
    options: &TableOptions,
    read: impl Fn(&TableOptions) -> Result<Table, TableError>,
) -> Result<Table, TableError> {
    let read = |options: &TableOptions| match read(options) {
        Err(error) if options.population => Err(error.for_population()),
        other => other,
    };
    let mut options = options.with_names_rejoined();
    match (options.population, options.flag_for_arms()) {
        (true, Some(flag)) => return Err(TableFault::PopulationHasNoArms(flag).into()),
        (true, None) | (false, Some(_)) => return read(&options),
        (false, None) => {}
    }
    let refusal = match read(&options) {
        Ok(table) => return Ok(table),
        Err(refusal) => refusal,
    };
    let found_no_outcomes = matches!(
        *refusal.fault,
        TableFault::TooFewOutcomeColumns { .. } | TableFault::NoHeader
    );
    options.population = true;
    match options.arms_needed {
        ArmsNeeded::IfPresent if found_no_outcomes => match read(&options) {
            Ok(table) if !looks_like_an_experiment(&table) => Ok(table),
            Err(error) if !matches!(*error.fault, TableFault::NoPopulationHeader) => Err(error),
            _ => Err(refusal),
        },
        ArmsNeeded::Always | ArmsNeeded::IfPresent => Err(refusal),
        ArmsNeeded::IfReadable | ArmsNeeded::Never => read(&options),
    }
}

/// Then a flag was forgotten, and to skip the claims about arms would hide that.
fn looks_like_an_experiment(population: &Table) -> bool {
    let Origin {
        ignored_columns,
        data_columns,
        ..
    } = &population.origin;
    let is_of_arms = |header: &String| {
        OUTCOME.recognises(header)
            || TREATMENT.recognises(header)
            || potential_outcome(header).is_some()
    };
    ignored_columns.iter().any(is_of_arms)
        || (data_columns.is_empty() && !ignored_columns.is_empty())
}
