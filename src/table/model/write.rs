//! A witness's table, as text.

use itertools::Itertools;
use num_rational::BigRational;

use super::contents::Table;
use super::names::potential_outcome;

impl Table {
    /// A table with numbered units, blocks and arms, as `check` reads it back.
    pub(crate) fn to_csv(&self) -> String {
        let data = self
            .data
            .iter()
            .flat_map(|array| self.as_columns(array))
            .collect_vec();
        // A `data` column keeps its name, so the others take one of theirs that is free.
        let free = |names: [String; 2]| {
            names
                .into_iter()
                .find_or_last(|name| data.iter().all(|(header, _)| header != name))
                .unwrap_or_default()
        };
        let column = |header: String, cell: &dyn Fn(usize) -> String| {
            std::iter::once(header)
                .chain((0..self.units()).map(cell))
                .collect_vec()
        };
        let mut columns = vec![column(
            free(["block", "stratum"].map(String::from)),
            &|unit| (self.block_of[unit] + 1).to_string(),
        )];
        if self.nesting.is_some() {
            columns.push(column("cluster".to_owned(), &|unit| {
                (self.cluster_of(unit) + 1).to_string()
            }));
        }
        let is_taken = data
            .iter()
            .any(|(header, _)| potential_outcome(header).is_some());
        // The one nominal arm of a population has no outcomes to show.
        for arm in (0..self.arms()).filter(|_| !self.is_population()) {
            let header = if is_taken {
                format!("Y({})", arm + 1)
            } else {
                format!("y{}", arm + 1)
            };
            columns.push(column(header, &|unit| {
                self.outcomes_of(unit)[arm].to_string()
            }));
        }
        columns
            .extend(data.iter().map(|(header, numbers)| {
                column(header.clone(), &|unit| numbers[unit].to_string())
            }));
        if let Some(arms) = &self.treatment {
            columns.push(column(
                free(["treatment", "Z"].map(String::from)),
                &|unit| (arms[unit] + 1).to_string(),
            ));
        }
        (0..=self.units())
            .map(|row| columns.iter().map(|column| &column[row]).join(",") + "\n")
            .collect()
    }

    /// Its listed design, as `--assignments` reads it back.
    pub(crate) fn assignments_csv(&self) -> Option<String> {
        let assignments = &self.listed.as_ref()?.assignments;
        let total: BigRational = assignments.iter().map(|(_, weight)| weight).sum();
        let rows = assignments.iter().map(|(arms, weight)| {
            format!(
                "{},{}\n",
                arms.iter().map(|arm| arm + 1).join(","),
                weight / &total
            )
        });
        Some(format!(
            "{},probability\n{}",
            (1..=self.units()).join(","),
            rows.collect::<String>()
        ))
    }
}
