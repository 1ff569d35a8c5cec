//! Rows that sum up the others, and must not pass for units.

use std::sync::LazyLock;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::scores::Scores;
use crate::table::format::frame::Frame;
use crate::table::format::grid::Cell;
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
const POSSIBLE: &str = "sd s.d. std dev se sem var min max minimum maximum range m n count all media média \
    standard error grand column général general standardabweichung soma suma summa 25% 50% 75%";
/// The longest label that is looked into.
const LABEL_BYTES: usize = 60;
/// The most rows that are each compared with all the others.
const SUSPECTS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wording {
    Possible,
    /// A certain word at one end of other words, as in `north Total` or `Mean value`.
    Partial,
    Certain,
}

/// How surely a label such as `Grand total:` or `Mean (n = 4)` names a summary.
fn wording(label: &str) -> Option<Wording> {
    if label.len() > LABEL_BYTES || is_number(label) {
        return None;
    }
    static WORDS: LazyLock<FxHashMap<&str, Wording>> = LazyLock::new(|| {
        let certain = CERTAIN.split(' ').map(|word| (word, Wording::Certain));
        let possible = POSSIBLE.split(' ').map(|word| (word, Wording::Possible));
        certain.chain(possible).collect()
    });
    let label = folded(label.split('(').next()?);
    let of_word = |word: &str| {
        (WORDS
            .get(word)
            .or_else(|| WORDS.get(word.strip_suffix('.')?)))
        .copied()
    };
    let words = |marks: &'static [char]| {
        label
            .split(marks)
            .filter(|word| !word.is_empty())
            .map(of_word)
    };
    if words(&[' ', ':']).all(|word| word.is_some()) {
        return words(&[' ', ':']).max()?;
    }
    let mut parts = words(&[' ', ':', '_', '-']);
    [parts.next(), parts.next_back()]
        .contains(&Some(Some(Wording::Certain)))
        .then_some(Wording::Partial)
}

/// Whether no other row has the cell's label. A word that several have may be a block or an arm.
fn is_apart(frame: &Frame, cell: &Cell) -> bool {
    let same = frame
        .rows
        .iter()
        .filter(|row| row.cell(cell.column).text == cell.text);
    same.take(2).count() == 1
}

/// Refuses rows that are surely named as summaries, and notes one that may be.
pub fn by_name(
    frame: &Frame,
    options: &TableOptions,
    notes: &mut Vec<String>,
) -> Result<(), TableError> {
    // With a score, `average` is an outcome.
    let scored = Scores::new(options.scores.as_deref())?.columns(frame);
    let worded = |cell: Cell| wording(cell.text).filter(|_| !scored.contains(&cell.column));
    let closing = among_closing_rows(frame, options, worded)?;
    let unit = unit_column(frame, options);
    let (mut in_unit_column, mut surest) = (Vec::new(), None);
    let cells = frame.rows.iter().flat_map(|row| row.filled());
    for cell in cells.filter(|cell| cell.text.contains(char::is_alphabetic)) {
        let Some(wording) = worded(cell).filter(|&wording| wording > Wording::Possible) else {
            continue;
        };
        if wording == Wording::Certain && Some(cell.column) == unit {
            in_unit_column.push(cell);
        }
        if surest.is_none_or(|(known, _)| wording > known) {
            surest = Some((wording, cell));
        }
    }
    if let Some(&cell) = in_unit_column.iter().duplicates_by(|cell| cell.text).next() {
        return Err(refusal(frame, cell));
    }
    notes.extend(surest.map(|(_, cell)| cell).or(closing).map(|cell| {
        format!(
            "the row with {} on line {} is read as data; delete it, and any like it, if it is a summary",
            quoted(cell.text),
            cell.line
        )
    }));
    Ok(())
}

fn refusal(frame: &Frame, cell: Cell) -> TableError {
    frame.fault_at(cell, TableFault::SummaryRow(cell.text.to_owned()))
}

/// The column that is named, or headed, as that of the units' labels.
fn unit_column(frame: &Frame, options: &TableOptions) -> Option<usize> {
    let is = |flag: &Option<String>, header: &str| {
        flag.as_deref()
            .is_some_and(|name| folded(name) == folded(header))
    };
    let others = [&options.block, &options.cluster, &options.treatment];
    frame.headers.iter().position(|header| match options.unit {
        Some(_) => is(&options.unit, header),
        None => UNIT.recognises(header) && !others.iter().any(|flag| is(flag, header)),
    })
}

/// Refuses a table that ends in summaries, or gives the cell that suggests that it does.
fn among_closing_rows<'a>(
    frame: &Frame<'a>,
    options: &TableOptions,
    worded: impl Fn(Cell) -> Option<Wording>,
) -> Result<Option<Cell<'a>>, TableError> {
    let named = [&options.unit, &options.block]
        .into_iter()
        .flatten()
        .chain(&options.index);
    let named = named.map(|name| folded(name)).collect_vec();
    let holds_labels = |column: usize| {
        let header = frame.headers[column];
        [UNIT, BLOCK, TREATMENT].iter().any(|role| role.recognises(header))
            || named.contains(&folded(header))
            // The labels may follow a program's row numbers.
            || column == 1 && is_unnamed(frame.headers[0])
    };
    // One doubtful word, such as `N` or `Max`, may well be a label. Two seldom are.
    let (mut suspect, mut words_among_numbers) = (None, 0);
    for (below, row) in frame.rows.iter().rev().take(SUSPECTS).enumerate() {
        let found = (row.filled().enumerate())
            .filter_map(|(place, cell)| {
                Some((worded(cell)?, place == 0 || holds_labels(cell.column), cell))
            })
            .take(SUSPECTS)
            .filter(|(_, _, cell)| is_apart(frame, cell))
            .max_by_key(|&(wording, is_label, _)| (is_label, wording));
        let Some((wording, is_label, cell)) = found else {
            break;
        };
        let (words, is_among_numbers) =
            (cell.text.split(' ').count(), frame.is_numeric(cell.column));
        if is_label && is_among_numbers && wording == Wording::Possible {
            words_among_numbers += words;
        }
        if is_label && wording == Wording::Certain || words_among_numbers > 1 {
            return Err(refusal(frame, cell));
        }
        if is_among_numbers || below + words > 1 {
            suspect = Some(cell);
        }
    }
    Ok(suspect)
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
