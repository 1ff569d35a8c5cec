//! Tells the header from a title above it and from the data below it.
//!
//! A doubtful row is taken as data, where it fails with a message, and not as a title, where it
//! would vanish.

use super::grid::{Cell, Form, Row, TOP_ROWS};
use super::spelling::is_number;
use crate::table::model::names;
use crate::table::model::options::TableOptions;

/// What a row's cells look like.
#[derive(Default)]
struct Look {
    /// Cells that are recognised headers, or that a flag names.
    known: usize,
    numbers: usize,
    missing: usize,
    filled: usize,
    is_comment: bool,
}

impl Look {
    fn of(row: Row, requested: &[String]) -> Self {
        let is_comment = row.cell(0).text.starts_with("# ");
        let mut look = Self {
            filled: row.filled().len(),
            is_comment,
            ..Self::default()
        };
        for cell in row.filled() {
            let text = uncommented(cell);
            if names::is_recognised(text) || requested.contains(&names::folded(text)) {
                look.known += 1;
            } else if is_number(text) {
                look.numbers += 1;
            } else if cell.is_missing() {
                look.missing += 1;
            }
        }
        look
    }

    fn has_columns(&self) -> bool {
        self.filled >= 2 && !self.is_comment
    }

    /// Cells that only a data row would have.
    fn values(&self) -> usize {
        if self.has_columns() {
            self.numbers + self.missing
        } else {
            0
        }
    }
}

/// A header without the `# ` that NumPy puts before it.
pub fn uncommented(cell: Cell<'_>) -> &str {
    (cell.text.strip_prefix("# ").filter(|_| cell.column == 0)).unwrap_or(cell.text)
}

/// The index of the header.
pub fn position(rows: &[Row], options: &TableOptions) -> Option<usize> {
    let requested = names::requested(options);
    let top = || {
        rows.iter()
            .take(TOP_ROWS)
            .map(|&row| Look::of(row, &requested))
    };
    by_known_names(top()).or_else(|| by_shape(rows, top()))
}

/// The index of a header that names only the observed outcome, or one column of a population, over
/// rows that have at most a name beside it.
pub fn of_lone_column(rows: &[Row], options: &TableOptions) -> Option<usize> {
    let stands_alone = |header: &str| match &options.outcome {
        None if options.population => names::is_of_population(header, options),
        Some(name) => names::folded(name) == names::folded(header),
        None => names::OUTCOME.recognises(header),
    };
    let mut words = rows
        .iter()
        .take(TOP_ROWS)
        .take_while(|row| !row.filled().any(|cell| is_number(cell.text)));
    let index = words.position(|row| {
        row.filled().len() == 1 && row.filled().all(|cell| stands_alone(uncommented(cell)))
    })?;
    let extent = rows[index].extent();
    // R's `write.table` quotes its row names. Without the quotes, `1,5` is one number.
    let fits = |row: &Row| {
        let (first, last) = (row.cell(0), row.cell(extent - 1));
        let is_named = row.extent() == 2 && first.form == Form::Quoted;
        is_named
            || row.extent() <= extent
                && !(last.form == Form::Bare && last.text.contains(['"', ';']))
    };
    rows[index + 1..].iter().all(fits).then_some(index)
}

/// The first row with two known names. A line such as `Year,2024` may come above it.
fn by_known_names(looks: impl Iterator<Item = Look>) -> Option<usize> {
    let mut is_first_with_columns = true;
    for (index, look) in looks.enumerate() {
        // A data row can spell known names too, as in `B,treatment,4.2`.
        if look.known >= 2 && (look.values() == 0 || is_first_with_columns) {
            return Some(index);
        }
        if look.values() >= 2 {
            break;
        }
        is_first_with_columns &= !look.has_columns();
    }
    None
}

/// The first row of words, unless a clearly wider one comes before the data.
fn by_shape(rows: &[Row], looks: impl Iterator<Item = Look>) -> Option<usize> {
    let words = looks.take_while(|look| look.values() == 0).enumerate();
    words
        .filter(|(_, look)| look.has_columns())
        .map(|(index, _)| index)
        .reduce(|earlier, later| {
            // Directly under a header, one more cell could be a row name.
            let adjacent = rows[later].line() == rows[earlier].line() + 1;
            let is_wider = rows[later].extent() > rows[earlier].extent() + usize::from(adjacent);
            if is_wider { later } else { earlier }
        })
}

/// How much some rows look like a table. Greater is more, and the default is not at all.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likeness {
    known_headers: usize,
    fitting_rows: usize,
}

pub fn likeness(rows: &[Row], options: &TableOptions) -> Likeness {
    let Some(index) = position(rows, options) else {
        return Likeness::default();
    };
    let header = rows[index];
    let fits = |row: &&Row| (header.extent()..=header.width + 1).contains(&row.width);
    Likeness {
        known_headers: Look::of(header, &names::requested(options)).known,
        fitting_rows: rows[index + 1..].iter().filter(fits).count(),
    }
}
