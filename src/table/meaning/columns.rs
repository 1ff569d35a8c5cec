//! Gives each column its job, from the flags first and then from the headers.

use itertools::Itertools;

use super::scores::Scores;
use crate::input::limits;
use crate::table::format::frame::Frame;
use crate::table::format::spelling;
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::names::{self, BLOCK, CLUSTER, OUTCOME, Role, TREATMENT, UNIT, folded};
use crate::table::model::options::{DeclaredColumns, TableOptions};

pub struct Columns {
    pub block: Option<usize>,
    pub cluster: Option<usize>,
    pub unit: Option<usize>,
    pub data: Vec<usize>,
    pub outcomes: Outcomes,
}

pub enum Outcomes {
    /// A column for each arm, in arm order.
    Potential {
        arms: Vec<usize>,
        treatment: Option<usize>,
    },
    Observed {
        outcome: usize,
        treatment: Option<usize>,
    },
    /// A population has none.
    Absent,
}

pub fn choose(
    frame: &Frame,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<Columns, TableError> {
    let mut pool = Pool {
        frame,
        free: frame.columns().collect(),
    };
    let block = pool.take_flagged(&BLOCK, &options.block)?;
    let cluster = pool.take_flagged(&CLUSTER, &options.cluster)?;
    let unit = pool.take_flagged(&UNIT, &options.unit)?;
    let treatment = pool.take_flagged(&TREATMENT, &options.treatment)?;
    let outcome = pool.take_flagged(&OUTCOME, &options.outcome)?;
    let is_observed = options.sharp_null.is_some();
    if outcome.is_some() && !is_observed && options.arms.is_none() {
        return Err(TableFault::NeedsSharpNull.into());
    }
    let arms = (options.arms.as_ref().filter(|_| !is_observed))
        .map(|arms| pool.take_arms(arms))
        .transpose()?;

    let data = pool.take_declared(&options.declared)?;
    // Alone, a `cluster` column holds the blocks.
    let is_nested = block.is_none() && pool.free_with(|header| BLOCK.recognises(header)).len() > 1;
    let cluster = if is_nested {
        pool.take_recognised(&CLUSTER, cluster)?
    } else {
        cluster
    };
    let block = pool.take_recognised(&BLOCK, block)?;
    let treatment = match options.population {
        true => None,
        false => pool.take_recognised(&TREATMENT, treatment)?,
    };
    let unit = pool.take_unit(unit);
    let outcomes = if options.population {
        Outcomes::Absent
    } else if is_observed {
        let outcome = pool.take_recognised(&OUTCOME, outcome)?;
        Outcomes::Observed {
            outcome: outcome.ok_or_else(|| pool.no_column_for(&OUTCOME))?,
            treatment: match treatment {
                // An effect, or an order of arms, means nothing for a population.
                None if options.arms.is_some() || options.sharp_null.as_deref() != Some("0") => {
                    return Err(pool.no_column_for(&TREATMENT));
                }
                _ => treatment,
            },
        }
    } else {
        let guessed_block = block.filter(|_| options.block.is_none());
        let arms = arms.map_or_else(|| pool.find_arms(guessed_block, options, notes), Ok)?;
        if arms.len() < 2 {
            let headers = frame.titles(frame.columns());
            return Err(pool.fault(TableFault::TooFewOutcomeColumns {
                found: arms.len(),
                headers,
            }));
        }
        Outcomes::Potential { arms, treatment }
    };
    Ok(Columns {
        block,
        cluster,
        unit,
        data,
        outcomes,
    })
}

/// The columns that a flag names, each once.
pub fn named(
    frame: &Frame,
    flag: &'static str,
    names: &[impl AsRef<str>],
) -> Result<Vec<usize>, TableError> {
    within(names.len(), limits::ARMS, "arms")?;
    let mut pool = Pool {
        frame,
        free: frame.columns().collect(),
    };
    names
        .iter()
        .map(|name| pool.take_named(flag, name.as_ref()))
        .collect()
}

/// The columns that have no job yet.
struct Pool<'a> {
    frame: &'a Frame<'a>,
    free: Vec<usize>,
}

impl Pool<'_> {
    fn take_flagged(
        &mut self,
        role: &Role,
        name: &Option<String>,
    ) -> Result<Option<usize>, TableError> {
        name.as_ref()
            .map(|name| self.take_named(role.flag, name))
            .transpose()
    }

    fn take_named(&mut self, flag: &'static str, name: &str) -> Result<usize, TableError> {
        let (frame, wanted) = (self.frame, folded(name));
        let matching = |matches: &dyn Fn(&str) -> bool| {
            let found = frame
                .columns()
                .filter(|&column| matches(frame.headers[column]))
                .collect_vec();
            (!found.is_empty()).then_some(found)
        };
        let is_arm = |header: &str| {
            names::potential_outcome(header).is_some_and(|(_, suffix)| folded(suffix) == wanted)
        };
        // The exact spelling goes first, so that a flag can tell `b` from `B`.
        let found = matching(&|header| header == name.trim())
            .or_else(|| matching(&|header| folded(header) == wanted))
            .or_else(|| matching(&|header| flag == "--arms" && is_arm(header)));
        let name = name.to_owned();
        match found.as_deref() {
            Some(&[column]) if self.free.contains(&column) => Ok(self.take(column)),
            Some([_]) => Err(self.fault(TableFault::NamedTwice { flag, name })),
            Some(several) => Err(self.ambiguous("column meant", flag, several)),
            None => Err(self.fault(TableFault::NoSuchColumn {
                flag,
                name,
                headers: frame.titles(frame.columns()),
            })),
        }
    }

    fn take_arms(&mut self, names: &[String]) -> Result<Vec<usize>, TableError> {
        within(names.len(), limits::ARMS, "arms")?;
        names
            .iter()
            .map(|name| self.take_named("--arms", name))
            .collect()
    }

    /// The columns of `data`. Letter case counts unless nothing matches, and the header has no other meaning.
    fn take_declared(&mut self, declared: &[DeclaredColumns]) -> Result<Vec<usize>, TableError> {
        let mut taken = Vec::new();
        for columns in declared {
            let mut own = self.free_with(|header| columns.has(header));
            if own.is_empty()
                && !taken
                    .iter()
                    .any(|&column| columns.has(self.frame.headers[column]))
            {
                let loose = DeclaredColumns {
                    name: folded(&columns.name),
                    ..*columns
                };
                own = self.free_with(|header| {
                    loose.has(&folded(header)) && !names::is_recognised(header)
                });
            }
            if !own
                .iter()
                .map(|&column| self.frame.headers[column])
                .all_unique()
            {
                return Err(self.ambiguous("column meant", "a new name", &own));
            }
            self.free
                .retain(|column| own.binary_search(column).is_err());
            taken.extend(own);
        }
        Ok(taken)
    }

    fn take_recognised(
        &mut self,
        role: &Role,
        flagged: Option<usize>,
    ) -> Result<Option<usize>, TableError> {
        if flagged.is_some() {
            return Ok(flagged);
        }
        match self.free_with(|header| role.recognises(header))[..] {
            [] => Ok(None),
            [column] => Ok(Some(self.take(column))),
            ref several => Err(self.ambiguous(role.name, role.flag, several)),
        }
    }

    /// Labels change no result, so of several candidates the first will do.
    fn take_unit(&mut self, flagged: Option<usize>) -> Option<usize> {
        let named = self
            .free_with(|header| UNIT.recognises(header))
            .first()
            .copied();
        let row_names = (self.frame.columns().next()).filter(|first| {
            names::is_unnamed(self.frame.headers[*first]) && self.free.contains(first)
        });
        flagged
            .or(named)
            .or(row_names)
            .map(|column| self.take(column))
    }

    /// The potential outcomes in arm order, when no flag names them.
    fn find_arms(
        &self,
        guessed_block: Option<usize>,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Vec<usize>, TableError> {
        let headers = &self.frame.headers;
        let mut arms = self.free_with(|header| names::potential_outcome(header).is_some());
        let parts = || {
            arms.iter()
                .filter_map(|&arm| names::potential_outcome(headers[arm]))
        };
        if arms.len() < 2 && !options.guesses_arms() {
            return Ok(arms);
        } else if arms.len() < 2 {
            arms = self.remaining_numeric(guessed_block, options, notes)?;
        } else if !parts().map(|(style, _)| style).all_equal()
            || !parts().map(|(_, suffix)| folded(suffix)).all_unique()
        {
            return Err(self.ambiguous(
                "outcome of an arm, but do not form one series",
                "--arms",
                &arms,
            ));
        }
        within(arms.len(), limits::ARMS, "arms")?;
        if let Some(error) = self.repeated("--arms", &arms) {
            return Err(error);
        }
        let number = |&arm: &usize| spelling::lone(names::suffix(headers[arm])?).ok();
        if arms.iter().all(|arm| number(arm).is_some()) {
            arms.sort_by_cached_key(number);
        }
        Ok(arms)
    }

    fn remaining_numeric(
        &self,
        guessed_block: Option<usize>,
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Vec<usize>, TableError> {
        let frame = self.frame;
        // Beside an observed outcome, other numbers are covariates.
        if !self
            .free_with(|header| OUTCOME.recognises(header))
            .is_empty()
        {
            return Err(TableFault::NeedsSharpNull.into());
        }
        let is_label = |header: &str| {
            names::is_unnamed(header)
                || UNIT.recognises(header)
                || BLOCK.recognises(header) && !is_letter(header, "b")
        };
        let mut arms = self.free_with(|header| !is_label(header));
        let is_index = |column: usize| {
            options
                .index
                .iter()
                .any(|name| name.trim() == frame.headers[column])
        };
        arms.retain(|&column| !is_index(column));
        // Beside words that were given scores, numbers are covariates too.
        let mut scored = Scores::new(options.scores.as_deref())?.columns(frame);
        scored.retain(|column| arms.binary_search(column).is_ok());
        if scored.len() >= 2 {
            notes.push(
                "every column of words with --scores is read as an arm; --arms chooses others"
                    .into(),
            );
            return Ok(scored);
        }
        arms.retain(|&column| frame.is_numeric(column));
        if let Some(block) = guessed_block
            && is_letter(frame.headers[block], "b")
            && frame.is_numeric(block)
            && arms.iter().any(|&arm| is_letter(frame.headers[arm], "a"))
        {
            return Err(self
                .fault(TableFault::BlockOrArm)
                .in_column(frame.headers[block]));
        }
        notes.push(
            "every remaining numeric column is read as an arm; --arms chooses among them".into(),
        );
        if let Some(&counter) = arms
            .iter()
            .find(|&&arm| frame.rows.len() > 2 && frame.counts_rows(arm))
        {
            let header = quoted(frame.headers[counter]);
            notes.push(format!(
                "the arm {header} counts the rows; if it labels units, name it with --unit"
            ));
        }
        Ok(arms)
    }

    fn free_with(&self, accepts: impl Fn(&str) -> bool) -> Vec<usize> {
        self.free
            .iter()
            .copied()
            .filter(|&column| accepts(self.frame.headers[column]))
            .collect()
    }

    fn take(&mut self, column: usize) -> usize {
        self.free.retain(|&free| free != column);
        column
    }

    fn fault(&self, fault: TableFault) -> TableError {
        fault.on_line(self.frame.header_line)
    }

    fn no_column_for(&self, role: &Role) -> TableError {
        let headers = self.frame.titles(self.frame.columns());
        self.fault(TableFault::NoColumnFor {
            role: role.name,
            flag: role.flag,
            headers,
        })
    }

    fn ambiguous(&self, role: &'static str, flag: &'static str, columns: &[usize]) -> TableError {
        self.repeated(flag, columns).unwrap_or_else(|| {
            let headers = self.frame.titles(columns.iter().copied());
            self.fault(TableFault::SeveralColumns {
                role,
                flag,
                headers,
            })
        })
    }

    fn repeated(&self, flag: &'static str, columns: &[usize]) -> Option<TableError> {
        let name = |column: usize| folded(self.frame.headers[column]);
        let second = *columns
            .iter()
            .duplicates_by(|&&column| name(column))
            .next()?;
        let first = *columns
            .iter()
            .find(|&&column| name(column) == name(second))?;
        let fault = TableFault::RepeatedHeader {
            flag,
            first: first + 1,
            second: second + 1,
        };
        Some(self.fault(fault).in_column(self.frame.headers[second]))
    }
}

fn is_letter(header: &str, letter: &str) -> bool {
    header.eq_ignore_ascii_case(letter)
}
