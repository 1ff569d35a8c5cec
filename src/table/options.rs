//! What a user can say about a table that the file does not.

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
    /// The column of assigned arms.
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
