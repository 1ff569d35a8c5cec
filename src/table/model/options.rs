//! What a user can say about a table that the file does not.

use std::path::PathBuf;

use super::lists;

/// The flags' heading in `--help`.
const READING: &str = "Reading the table";

/// How to read a table. Each field is the command-line flag of the same name.
///
/// Columns are named by their headers, in any letter case. In a list between commas, a name that has
/// a comma goes in double quotes.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct TableOptions {
    /// The column of blocks.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub block: Option<String>,
    /// The column of clusters within the blocks.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub cluster: Option<String>,
    /// The arms in order: outcome columns or, with --sharp-null, treatment values.
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true, help_heading = READING)]
    pub arms: Option<Vec<String>>,
    /// The order of a treatment column's labels, such as dose=low,high; once for each column.
    #[arg(long, value_name = "COLUMN=A,B", help_heading = READING)]
    pub levels: Vec<String>,
    /// The same for a data frame's own categories. Nobody asked for these, so they need not apply.
    #[arg(long, hide = true)]
    pub(crate) categories: Vec<String>,
    /// The column that says how many units each row stands for.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub count: Option<String>,
    /// Each row is a block, and these columns are its units' observed outcomes, one in each arm.
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = READING)]
    pub wide: Vec<String>,
    /// Keep a unit with no outcome in the design; `has_outcome(k)` guards it.
    #[arg(long, help_heading = READING)]
    pub keep_missing: bool,
    /// The column of assigned arms; or several, such as A,B, whose combinations are the arms.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub treatment: Option<String>,
    /// The column of observed outcomes.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub outcome: Option<String>,
    /// The numbers that words among the outcomes stand for, such as ill=0,cured=1.
    #[arg(long, value_name = "WORD=N,WORD=N", allow_hyphen_values = true, help_heading = READING)]
    pub scores: Option<String>,
    /// The column of unit labels.
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pub unit: Option<String>,
    /// Fill in unobserved outcomes: with no effect, 0; or with this effect of the second of two arms, such as 1/2.
    #[arg(long, value_name = "EFFECT", num_args = 0..=1, require_equals = true, default_missing_value = "0", help_heading = READING)]
    pub sharp_null: Option<String>,
    /// Read no arms, only a population's `data`; claims that read an arm are skipped.
    #[arg(long, help_heading = READING)]
    pub population: bool,
    /// Sizes in arm order for the `fixed` design: one list for all groups, or one for each block.
    #[arg(skip)]
    pub arm_sizes: Vec<Vec<usize>>,
    /// Arm sizes for the fixed design, as 6,2 or ctrl=6,drug=2: once for all groups, or once for each block, as north:6,2.
    #[arg(long = "arm-sizes", value_name = "N,N", value_parser = written_sizes, help_heading = READING)]
    pub(crate) written_sizes: Vec<WrittenSizes>,
    /// The design `any`: a row for each assignment, as `neyman assignments` writes it.
    #[arg(long, value_name = "FILE", help_heading = READING)]
    pub assignments: Option<PathBuf>,
    /// The sheet of a workbook.
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub sheet: Option<String>,
    /// The decimal mark, where the numbers do not show it.
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<DecimalMark>,
    /// The character between cells, or tab. A space stands for any run of spaces.
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter, help_heading = READING)]
    pub delimiter: Option<char>,
    /// The `data` whose columns are to have no other job.
    #[arg(skip)]
    pub(crate) declared: Vec<DeclaredColumns>,
    /// The headers of a frame's index. Such a column labels the rows, so it is never guessed to be an arm.
    #[arg(skip)]
    pub(crate) index: Vec<String>,
    #[arg(skip)]
    pub(crate) arms_needed: ArmsNeeded,
}

/// Whether what is asked reads arms. That decides whether a table may be a population.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ArmsNeeded {
    #[default]
    Always,
    /// Only some claims read arms; or only sizes are asked for, which an experiment has too.
    IfPresent,
    /// Only `data` is read. A table that can be read with arms is, and any other is a population.
    IfReadable,
    /// No arm is read, but draws are. Spare numbers are then covariates.
    Never,
}

impl TableOptions {
    /// The first flag that is given and that speaks of arms or outcomes.
    pub(crate) fn flag_for_arms(&self) -> Option<&'static str> {
        let has_sizes = !self.arm_sizes.is_empty() || !self.written_sizes.is_empty();
        let flags = [
            ("--arms", self.arms.is_some()),
            ("--wide", !self.wide.is_empty()),
            ("--treatment", self.treatment.is_some()),
            ("--outcome", self.outcome.is_some()),
            ("--sharp-null", self.sharp_null.is_some()),
            ("--keep-missing", self.keep_missing),
            ("--arm-sizes", has_sizes),
            ("--assignments", self.assignments.is_some()),
        ];
        flags
            .into_iter()
            .find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Whether columns that nothing names as outcomes may be taken for them.
    pub(crate) fn guesses_arms(&self) -> bool {
        self.arms_needed != ArmsNeeded::Never || self.flag_for_arms().is_some()
    }

    /// The same, with each quoted name whole again after the command line has cut it at its commas.
    pub(crate) fn with_names_rejoined(&self) -> Self {
        Self {
            arms: self.arms.as_deref().map(lists::rejoined),
            wide: lists::rejoined(&self.wide),
            ..self.clone()
        }
    }
}

/// One `--arm-sizes`, before its labels are matched to the table's.
#[derive(Debug, Clone)]
pub struct WrittenSizes {
    pub block: Option<String>,
    /// The arm of each size; empty if the sizes are in arm order.
    pub arms: Vec<String>,
    pub sizes: Vec<usize>,
}

fn written_sizes(text: &str) -> Result<WrittenSizes, &'static str> {
    const ADVICE: &str = "write whole numbers between commas, such as 6,2 or ctrl=6,drug=2";
    let (block, list) = lists::split_once(text, ':').unzip();
    let (mut arms, mut sizes) = (Vec::new(), Vec::new());
    for item in lists::items(list.unwrap_or(text)) {
        let (arm, size) = lists::split_once(item, '=').unzip();
        arms.extend(arm.map(lists::unquoted));
        sizes.push(size.unwrap_or(item).trim().parse().map_err(|_| ADVICE)?);
    }
    if !arms.is_empty() && arms.len() != sizes.len() {
        return Err("name the arm of every size, or of none");
    }
    let block = block.map(lists::unquoted);
    Ok(WrittenSizes { block, arms, sizes })
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") {
        Ok('\t')
    } else {
        text.parse().map_err(|_| "write one character, or tab")
    }
}

/// The columns that one `data` declaration may have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeclaredColumns {
    pub name: String,
    /// Whether labels follow the name, as in `d_0`.
    pub has_labels: bool,
}

impl DeclaredColumns {
    pub fn has(&self, header: &str) -> bool {
        match header.strip_prefix(&self.name) {
            Some(rest) if self.has_labels => {
                rest.len() > 1 && rest.starts_with('_')
                    || rest.starts_with(|first: char| first.is_ascii_digit())
            }
            rest => rest == Some(""),
        }
    }
}

/// The character before a number's decimals. The other one may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}
