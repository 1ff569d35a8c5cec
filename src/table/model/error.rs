//! Why a table was refused, and where.

use itertools::Itertools;

use crate::input::text::shortened;

/// A table that could not be read. Its message gives the place, the cause and the fix.
#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", self.place())]
#[non_exhaustive]
pub struct TableError {
    /// The file's name as given.
    pub file: String,
    /// The line of the file or the row of the sheet, from 1.
    pub line: Option<usize>,
    /// The column's header.
    pub column: Option<String>,
    /// What is wrong.
    pub fault: Box<TableFault>,
}

/// The cause of a [`TableError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message describes it")]
pub enum TableFault {
    #[error("cannot be read: {0}")]
    Io(std::io::Error),
    #[error("{0}")]
    NotText(String),
    #[error("the table has more than {limit} {what}, the limit; use a smaller table")]
    OverLimit { what: &'static str, limit: usize },

    #[error("not a readable .xlsx workbook ({}); save it again as .xlsx or CSV", escaped(.0, 120))]
    BadWorkbook(String),
    #[error("several sheets hold data: {}; choose one with --sheet", listed(.0))]
    SeveralSheets(Vec<String>),
    #[error("--sheet names {}, but the sheets are {}", quoted(.name), listed(.sheets))]
    NoSuchSheet { name: String, sheets: Vec<String> },
    #[error(
        "this formula's result is not saved in the file; open the workbook in a spreadsheet program, recalculate it and save it"
    )]
    UnsavedFormula,
    #[error("{} is not a count; write a whole number of units, in digits alone", quoted(.0))]
    BadCount(String),
    #[error(
        "--wide takes two or more columns, and --sharp-null; it leaves no job for --block, --cluster, --treatment, --outcome or --arms"
    )]
    WideAlone,
    #[error("--sheet is for .xlsx workbooks and this is a text file; leave the flag out")]
    NotAWorkbook,

    #[error("{0:?} cannot separate cells; give --delimiter a character such as `,` or `;`")]
    BadDelimiter(char),
    #[error("a quote opens here and never closes; close it or remove it")]
    UnclosedQuote,
    #[error("a lone quote here joins the lines below into one cell; remove it")]
    LoneQuote,
    #[error("the table has no units; it needs a header and then one row for each unit")]
    NoUnits,
    #[error(
        "expected a header that names two or more columns, such as `block,y1,y2`, or only the outcome `Y`; add one above the data, or give --delimiter if cells are not separated by commas, semicolons or tabs"
    )]
    NoHeader,
    #[error(
        "the row has {cells} cells but the header has {headers}; name every column, and quote any cell that holds the delimiter, such as \"1,5\""
    )]
    LongRow { cells: usize, headers: usize },
    #[error("the row ends before this column, so a cell is missing; give the row all its cells")]
    ShortRow,
    #[error("{} looks like a summary row, not a unit; delete the row, or rename the unit", quoted(.0))]
    SummaryRow(String),

    #[error("{flag} names {}, but the columns are {}", quoted(.name), listed(.headers))]
    NoSuchColumn {
        flag: &'static str,
        name: String,
        headers: Vec<String>,
    },
    #[error(
        "the header is repeated, in columns {first} and {second}; rename or delete one, or choose another column with {flag}"
    )]
    RepeatedHeader {
        flag: &'static str,
        first: usize,
        second: usize,
    },
    #[error("{} could each be the {role}; choose with {flag}", listed(.headers))]
    SeveralColumns {
        role: &'static str,
        flag: &'static str,
        headers: Vec<String>,
    },
    #[error("the column could be the block or an arm; name it in --block or in --arms")]
    BlockOrArm,
    #[error("{flag} names {}, which is already in use; name each only once", quoted(.name))]
    NamedTwice { flag: &'static str, name: String },
    #[error("found no column for the {role} among {}; name it with {flag}. If each row is a pair or a block, name its columns with --wide; potential outcomes need no --sharp-null", listed(.headers))]
    NoColumnFor {
        role: &'static str,
        flag: &'static str,
        headers: Vec<String>,
    },
    #[error("a table needs at least 2 arms, and this has {found} among the columns {}; name the potential outcomes with --arms, or read observed data with --treatment, --outcome and --sharp-null", listed(.headers))]
    TooFewOutcomeColumns { found: usize, headers: Vec<String> },

    #[error(
        "the table has one observed outcome for each unit, not potential outcomes; give --sharp-null to copy it to every arm, or name columns of potential outcomes with --arms"
    )]
    NeedsSharpNull,
    #[error("the effect {} {why}; write it like --sharp-null=1/2 or --sharp-null=-0.5", quoted(.text))]
    BadEffect { text: String, why: String },
    #[error("an effect other than 0 needs two arms, and there are {0}; give --sharp-null no value")]
    EffectNeedsTwoArms(usize),
    #[error("every unit has the arm {}, and a table needs at least 2 arms; check --treatment", quoted(.0))]
    OneArm(String),
    #[error("{} is none of the arms {}; correct the cell, or set the columns with --arms and --treatment", quoted(.text), listed(.arms))]
    UnknownArm { text: String, arms: Vec<String> },
    #[error("--arms names {}, which no unit was assigned; leave it out", quoted(.0))]
    UnassignedArm(String),

    #[error("{} differs from {} only in its closing punctuation; spell them alike if they are one label, or rename one", quoted(.text), quoted(.other))]
    LookAlikeLabels { text: String, other: String },
    #[error("the value is missing{}; fill it in or delete the row; --keep-missing keeps a unit that lacks only its outcome", if .0.is_empty() { String::new() } else { format!(" ({})", quoted(.0)) })]
    MissingCell(String),
    #[error("{} {why}; write a number such as 3, -0.1, 2/7 or 1.5e-3, {}or choose other columns with --arms or --outcome", quoted(.text), if .text.starts_with(char::is_alphabetic) { "give each word a number with --scores (as in ill=0,cured=1), " } else { "" })]
    BadNumber { text: String, why: String },
    #[error("{} could have decimals or grouped thousands; give --decimal point or --decimal comma", quoted(.0))]
    AmbiguousNumber(String),
    #[error("{} does not fit the decimal {mark} set by {set_by}; write every number with one mark, and check --decimal", quoted(.text))]
    MixedMarks {
        text: String,
        mark: &'static str,
        set_by: String,
    },

    #[error(
        "this `data` has one value for each {within}, but this differs from line {other_line}; correct one, or index it by units"
    )]
    DataVaries {
        within: &'static str,
        other_line: usize,
    },
    #[error("the column {} stands for the same `data`; rename or delete one", quoted(.0))]
    SpelledTwice(String),
    #[error(
        "it could stand for several entries, since their labels repeat; give each a label of its own"
    )]
    LabelsRepeat,
    #[error("{} is not the label of exactly one unit; the header must name each unit once, and may end in `probability`", quoted(.0))]
    UnknownUnit(String),
    #[error("no column is for the unit {}; the header must name each unit once", quoted(.0))]
    UnlistedUnit(String),
    #[error("{} is none of the table's arms {}", quoted(.text), listed(.arms))]
    UnlistedArm { text: String, arms: Vec<String> },
    #[error("{} is not a probability; write one such as 1/6 or 0.25", quoted(.0))]
    BadProbability(String),
    #[error("the probabilities add up to {}, not 1; write exact fractions, or leave the column out if all are equal", shortened(.0, 60))]
    ProbabilitiesDoNotAddUp(String),
    #[error(
        "a `data` column was taken for an arm or for labels; read the table with `TableOptions::declare`"
    )]
    ReadWithoutClaims,

    #[error(
        "the row is blank, which in a table of one column is a missing value; delete the row, or write NA and give --keep-missing"
    )]
    BlankInLoneColumn,
    #[error("{} could be one number, or a row name and a value, since the rows start with their own numbers; give the row names a header such as `id`, or else put the values in quotes or give --decimal comma", quoted(.0))]
    JoinedRowName(String),
    #[error("{} in --scores is not a word and its number; write them like ill=0,cured=1", quoted(.0))]
    BadScore(String),
    #[error("{} in --levels is not a column and its labels; write them like dose=low,high", quoted(.0))]
    BadLevels(String),
    #[error("{} is not among this column's --levels: {}", quoted(.text), listed(.levels))]
    UnknownLevel { text: String, levels: Vec<String> },
    #[error("--arm-sizes names {}, but the {kind}s are {}", quoted(.name), listed(.labels))]
    SizeForUnknown {
        kind: &'static str,
        name: String,
        labels: Vec<String>,
    },
    #[error("--arm-sizes gives no size for the {kind} {}; name every {kind}", quoted(.label))]
    NoSizeFor { kind: &'static str, label: String },
    #[error("--arm-sizes names the block of some lists only; name it for all, or for none")]
    SizesPartlyLabelled,
    #[error("--population reads no arms, which leaves no job for {0}; leave one of them out")]
    PopulationHasNoArms(&'static str),
    #[error(
        "expected a header that names two or more columns, or only one that is declared as `data`; add one above the data, or give --delimiter if cells are not separated by commas, semicolons or tabs"
    )]
    NoPopulationHeader,
    #[error(
        "{0}; correct the cell, or delete the row. A population's `data` are numbers, such as 3, -0.1 or 2/7, or words with --scores"
    )]
    BadPopulationCell(String),
}

impl TableError {
    fn place(&self) -> String {
        let line = self.line.map(|line| format!("line {line}"));
        let column = (self.column.as_ref()).map(|header| format!("column {}", quoted(header)));
        [Some(escaped(&self.file, 1000)), line, column]
            .into_iter()
            .flatten()
            .join(", ")
    }

    /// The same without its advice about arms and outcomes.
    pub(crate) fn for_population(mut self) -> Self {
        let cause = match &*self.fault {
            TableFault::MissingCell(text) if !text.is_empty() => {
                format!("the value is missing ({})", quoted(text))
            }
            TableFault::MissingCell(_) => "the value is missing".to_owned(),
            TableFault::BlankInLoneColumn => {
                "the row is blank, which in a table of one column is a missing value".to_owned()
            }
            TableFault::BadNumber { text, why } => format!("{} {why}", quoted(text)),
            _ => return self,
        };
        *self.fault = TableFault::BadPopulationCell(cause);
        self
    }

    pub(crate) fn in_column(mut self, header: &str) -> Self {
        self.column = Some(header.to_owned());
        self
    }
}

impl TableFault {
    pub(crate) fn on_line(self, line: usize) -> TableError {
        TableError {
            line: Some(line),
            ..self.into()
        }
    }
}

impl From<TableFault> for TableError {
    fn from(fault: TableFault) -> Self {
        Self {
            file: String::new(),
            line: None,
            column: None,
            fault: Box::new(fault),
        }
    }
}

/// Refuses a count that is over its limit.
pub(crate) fn within(count: usize, limit: usize, what: &'static str) -> Result<(), TableFault> {
    if count > limit {
        return Err(TableFault::OverLimit { what, limit });
    }
    Ok(())
}

/// A file's text, made safe to print in a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", escaped(text, 40))
}

/// Cut to a length, with invisible characters spelled out too, since one may be what is wrong.
fn escaped(text: &str, length: usize) -> String {
    let mut shown = String::new();
    for character in shortened(text, length).chars() {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

pub(crate) fn listed(texts: &[String]) -> String {
    const SHOWN: usize = 12;
    let list = texts.iter().take(SHOWN).map(|text| quoted(text)).join(", ");
    match texts.len().saturating_sub(SHOWN) {
        0 => list,
        rest => format!("{list} and {rest} more"),
    }
}
