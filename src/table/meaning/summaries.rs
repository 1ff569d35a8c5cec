//! Rows that sum up the others, and must not pass for units.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::table::format::frame::Frame;
use crate::table::format::grid::{Cell, Row};
use crate::table::format::spelling::is_number;
use crate::table::model::error::{TableError, TableFault, quoted};
use crate::table::model::names::{BLOCK, TREATMENT, UNIT, folded, is_unnamed};
use crate::table::model::options::TableOptions;

/// Words that name a summary, between spaces.
const CERTAIN: &str = "total totals subtotal sum mean means average averages avg overall median variance \
    stdev stddev deviation summe gesamt gesamtergebnis gesamtsumme insgesamt mittelwert durchschnitt \
    somme moyenne totaux promedio totale somma totaal gemiddelde razem итого всего \
    среднее 合计 合計 总计 總計 平均 합계";
/// Words that often do, but could name a unit: `Max` may be a person, and `SD` a state.
const POSSIBLE: &str = "sd s.d. std dev se sem var min max minimum maximum range n count all media média \
    standard error grand column général general standardabweichung soma suma summa 25% 50% 75%";
/// The longest label that is looked into.
const LABEL_BYTES: usize = 60;
/// The most rows that are each compared with all the others.
const SUSPECTS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wording {
    Possible,
    Certain,
}

/// How surely a label such as `Grand total:` or `Mean (n = 4)` names a summary.
fn wording(label: &str) -> Option<Wording> {
    if label.len() > LABEL_BYTES || is_number(label) {
        return None;
    }
    let label = folded(label.split('(').next()?);
    let of_word = |word: &str| {
        let is_in = |words: &str| {
            (words.split(' ')).any(|own| own == word || Some(own) == word.strip_suffix('.'))
        };
        (is_in(CERTAIN).then_some(Wording::Certain))
            .or_else(|| is_in(POSSIBLE).then_some(Wording::Possible))
    };
    let mut words = label.split([' ', ':']).filter(|word| !word.is_empty());
    let first = of_word(words.next()?)?;
    words.try_fold(first, |surest, word| Some(surest.max(of_word(word)?)))
}

/// Whether no other row has the cell's label. A word that several have is a block or an arm.
fn is_apart(frame: &Frame, cell: &Cell) -> bool {
    let same = frame
        .rows
        .iter()
        .filter(|row| row.cell(cell.column).text == cell.text);
    same.take(2).count() == 1
}

/// Refuses a table that ends in rows with a summary's name, and notes such a row elsewhere.
pub fn by_name(
    frame: &Frame,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<(), TableError> {
    let named = [&options.unit, &options.block]
        .into_iter()
        .flatten()
        .chain(&options.index);
    let named = named.map(|name| folded(name)).collect_vec();
    let holds_labels = |&column: &usize| {
        let header = frame.headers[column];
        [UNIT, BLOCK, TREATMENT].iter().any(|role| role.recognises(header))
            || named.contains(&folded(header))
            // The labels may follow a program's row numbers.
            || column == 1 && is_unnamed(frame.headers[0])
    };
    let columns = frame.columns().filter(holds_labels).collect_vec();
    let labels = |row| -> Vec<Cell> {
        let others = columns.iter().map(|&column| Row::cell(row, column));
        row.filled().take(1).chain(others).collect()
    };
    for &row in frame.rows.iter().rev().take(SUSPECTS) {
        let worded = labels(row)
            .into_iter()
            .filter_map(|cell| Some((wording(cell.text)?, cell)));
        match worded
            .filter(|(_, cell)| is_apart(frame, cell))
            .max_by_key(|(wording, _)| *wording)
        {
            Some((wording, cell))
                if wording == Wording::Certain || frame.is_numeric(cell.column) =>
            {
                return Err(frame.fault_at(cell, TableFault::SummaryRow(cell.text.to_owned())));
            }
            Some(_) => {}
            None => break,
        }
    }
    let elsewhere = (frame.rows.iter().filter_map(|row| row.filled().next()))
        .filter(|cell| !cell.text.contains(|letter: char| letter.is_ascii_digit()))
        .unique_by(|cell| (cell.column, cell.text))
        .filter(|cell| wording(cell.text) == Some(Wording::Certain))
        .take(SUSPECTS)
        .find(|cell| frame.is_numeric(cell.column) || is_apart(frame, cell));
    notes.extend(elsewhere.map(|cell| {
        format!(
            "{} on line {} is read as a unit; delete the row if it is a summary",
            quoted(cell.text),
            cell.line
        )
    }));
    Ok(())
}

/// Whether the last row could be a summary, which would not share a block or an arm with the units above it.
pub fn may_end_in_one(
    frame: &Frame,
    mut label_columns: impl Iterator<Item = usize>,
    options: &TableOptions,
) -> bool {
    let is_last_apart = |column| {
        frame
            .rows
            .last()
            .is_some_and(|row| is_apart(frame, &row.cell(column)))
    };
    // Under `--wide`, those labels are not the file's own.
    options.count.is_none() && (!options.wide.is_empty() || label_columns.all(is_last_apart))
}

/// Numbers are added in multiples of one over this, since exact sums of fractions can grow without bound.
const SCALE: i128 = 10i128.pow(18);

fn scaled(number: &BigRational) -> Option<i128> {
    match (number.numer().to_i64(), number.denom().to_i128()) {
        (Some(top), Some(bottom)) => Some(i128::from(top) * SCALE / bottom),
        _ => (number.numer() * BigInt::from(SCALE) / number.denom()).to_i128(),
    }
}

/// The place of a scaled number's last decimal digit, which is at most that of the ones.
fn last_place(number: i128) -> i128 {
    let places = std::iter::successors(Some(SCALE), |place| Some(place / 10));
    places
        .take_while(|&place| place > 1)
        .find(|place| number % place == 0)
        .unwrap_or(1)
}

/// A note if the last `width` numbers are the sums, or the means, of those above them.
pub fn by_value(numbers: &[BigRational], width: usize, line: usize) -> Option<String> {
    let (above, last) = numbers.split_at(numbers.len() - width);
    let count = (above.len() / width) as i128;
    // Fewer numbers than this agree too often by chance.
    if count < 2 || above.len() < 3 {
        return None;
    }
    let (mut is_sum, mut is_mean, mut varies) = (true, true, false);
    let mut has_two_terms = false;
    for (place, last) in last.iter().enumerate() {
        let column: Vec<i128> = above[place..]
            .iter()
            .step_by(width)
            .map(scaled)
            .collect::<Option<_>>()?;
        let total = column
            .iter()
            .try_fold(0i128, |total, &own| total.checked_add(own))?;
        let last = scaled(last)?;
        // A spreadsheet adds in floating point.
        let slack = (last / 10i128.pow(12)).unsigned_abs() + count.unsigned_abs();
        is_sum &= total.abs_diff(last) <= slack;
        // A mean with more decimals than its terms may have been rounded.
        let digit = last_place(last);
        let rounding = match column.iter().all(|own| own % (10 * digit) == 0) && digit < SCALE {
            true => digit.unsigned_abs() / 2,
            false => 0,
        };
        is_mean &= (total / count).abs_diff(last) <= slack + rounding;
        if !is_sum && !is_mean {
            return None;
        }
        varies |= !column.iter().all_equal();
        has_two_terms |= column.iter().filter(|&&own| own != 0).count() > 1;
    }
    let summary = (is_sum && has_two_terms)
        .then_some("sum")
        .or((is_mean && varies).then_some("mean"))?;
    Some(format!(
        "the last row, on line {line}, is the {summary} of the others; delete it if it is not a unit"
    ))
}
