//! A sheet of an `.xlsx` workbook to a grid.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use rustc_hash::FxHashSet;

use super::grid::{Cell, Form, Grid};
use crate::input::limits;
use crate::table::model::error::{TableError, TableFault, quoted, within};
use crate::table::model::names::folded;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// Begins both an `.xls` file and an `.xlsx` file that has a password.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// Reads the named sheet, or else the only visible one that holds anything.
pub fn read(
    bytes: &[u8],
    sheet: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Grid, TableError> {
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Err(unreadable("it is an old .xls file, or has a password").into());
    }
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = match sheet {
        Some(name) => named_sheet(&workbook, name)?,
        None => only_filled_sheet(&mut workbook)?,
    };
    if workbook.sheets_metadata().len() > 1 {
        notes.push(format!("read the sheet {}", quoted(&name)));
    }
    cells(&mut workbook, &name, asks_to_recalculate(bytes))
}

fn unreadable(cause: impl ToString) -> TableFault {
    TableFault::BadWorkbook(cause.to_string())
}

/// Unpacks every part and discards it, since the sizes that an archive declares can be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), TableFault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let mut allowed = part.take((limits::TABLE_BYTES - unpacked + 1) as u64);
        unpacked += io::copy(&mut allowed, &mut io::sink()).map_err(unreadable)? as usize;
        within(unpacked, limits::TABLE_BYTES, "bytes once unpacked")?;
    }
    Ok(())
}

fn named_sheet(workbook: &Workbook, name: &str) -> Result<String, TableFault> {
    let sheets = workbook.sheet_names();
    let exact = sheets.iter().find(|sheet| *sheet == name);
    let found = exact.or_else(|| sheets.iter().find(|sheet| folded(sheet) == folded(name)));
    found.cloned().ok_or(TableFault::NoSuchSheet {
        name: name.to_owned(),
        sheets,
    })
}

fn only_filled_sheet(workbook: &mut Workbook) -> Result<String, TableFault> {
    let mut filled = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        let shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if shown && holds_anything(workbook, &sheet.name)? {
            filled.push(sheet.name);
        }
    }
    if filled.len() > 1 {
        return Err(TableFault::SeveralSheets(filled));
    }
    filled.pop().ok_or(TableFault::NoUnits)
}

fn holds_anything(workbook: &mut Workbook, sheet: &str) -> Result<bool, TableFault> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        if !written(cell.get_value()).0.trim().is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn asks_to_recalculate(bytes: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()
    };
    let value = |text: String| {
        text.split_once("fullCalcOnLoad=").map(|(_, rest)| {
            rest.get(1..)
                .is_some_and(|rest| rest.starts_with(['1', 't']))
        })
    };
    settings().and_then(value).unwrap_or(false)
}

fn formula_positions(
    workbook: &mut Workbook,
    sheet: &str,
) -> Result<FxHashSet<(u32, u32)>, TableFault> {
    let (mut reader, mut positions) = (
        workbook.worksheet_cells_reader(sheet).map_err(unreadable)?,
        FxHashSet::default(),
    );
    while let Some(cell) = reader.next_formula().map_err(unreadable)? {
        positions.extend((!cell.get_value().is_empty()).then(|| cell.get_position()));
    }
    Ok(positions)
}

/// Streams the cells: calamine's ranges allocate the whole rectangle up to the farthest one.
fn cells(workbook: &mut Workbook, sheet: &str, is_stale: bool) -> Result<Grid, TableError> {
    let formulas = formula_positions(workbook, sheet)?;
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let mut grid = Grid::default();
    let mut previous = None;
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let (line, column) = (row as usize + 1, column as usize);
        if previous >= Some((line, column)) {
            return Err(unreadable("its cells are out of order").on_line(line));
        }
        if previous.is_some_and(|(previous_line, _)| previous_line != line) {
            grid.end_row(limits::COLUMNS);
        }
        previous = Some((line, column));
        let (text, form) = match cell.get_value() {
            // A program that cannot calculate stores nothing, or stores 0 and asks for a recalculation.
            DataRef::Empty if formulas.contains(&cell.get_position()) => {
                ("=".into(), Form::Unsaved)
            }
            value
                if is_stale
                    && written(value).0 == "0"
                    && formulas.contains(&cell.get_position()) =>
            {
                ("=".into(), Form::Unsaved)
            }
            value => written(value),
        };
        grid.push(Cell {
            text: &text,
            line,
            column,
            form,
        })?;
    }
    // A sheet's rows are never ragged: each has every column.
    grid.end_row(limits::COLUMNS);
    Ok(grid)
}

fn written<'a>(value: &'a DataRef) -> (Cow<'a, str>, Form) {
    let text = match value {
        DataRef::Int(number) => return (number.to_string().into(), Form::Numeric),
        // Rust prints the shortest decimal that reads back as the same float.
        DataRef::Float(number) => return (number.to_string().into(), Form::Numeric),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase().into(),
        // Excel turns a typed `2/7` into a date, whose serial must not pass for an outcome.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()).into(),
        DataRef::Error(error) => return (error.to_string().into(), Form::Failed),
        DataRef::Empty => "".into(),
    };
    (text, Form::Bare)
}
