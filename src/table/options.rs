//! What a user can say about a table that the file does not.

use std::path::PathBuf;

/// How to read a table. Each field is the command-line flag of the same name.
///
/// Columns are named by their headers, in any letter case.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The column of blocks.
    pub block: Option<String>,
    /// The arms in order: columns of potential outcomes or, under a sharp null, treatment values.
    pub arms: Option<Vec<String>>,
    /// The column of assigned arms; or several, between commas, whose combinations are the arms.
    pub treatment: Option<String>,
    /// The column of observed outcomes.
    pub outcome: Option<String>,
    /// The column of unit labels.
    pub unit: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// Fills in the outcomes that were not observed, with this effect of the second arm over the
    /// first, such as `"0"` or `"1/2"`. An effect other than zero needs exactly two arms.
    pub sharp_null: Option<String>,
    /// The decimal mark, where the numbers do not show it.
    pub decimal: Option<DecimalMark>,
    /// The character between cells. A space stands for any run of spaces.
    pub delimiter: Option<char>,
    /// Sizes in arm order for the `fixed` design: one list for all groups, or one for each block.
    pub arm_sizes: Vec<Vec<usize>>,
    /// The column of clusters within the blocks.
    pub cluster: Option<String>,
    /// The column that says how many units each row stands for.
    pub count: Option<String>,
    /// If each row is a block: for each arm, the column with the observed outcome of its one unit.
    pub wide: Vec<String>,
    /// Keeps a unit that has no outcome in the design. Its outcomes are then undefined.
    pub keep_missing: bool,
    /// A file that lists the assignments of the design `any`.
    pub assignments: Option<PathBuf>,
    /// The `data` whose columns are to have no other job.
    pub(crate) declared: Vec<DeclaredColumns>,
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
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}
