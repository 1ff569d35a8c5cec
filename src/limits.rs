//! The fixed limits on input and work. `docs/limits.md` states each one for users.

/// Bytes in a table file, and in a workbook once unpacked.
pub const TABLE_BYTES: usize = 64 << 20;
/// Rows of a table.
pub const UNITS: usize = 1_000_000;
/// Arms of a table.
pub const ARMS: usize = 100;
/// Columns of a table.
pub const COLUMNS: usize = 20_000;
/// Filled cells of a table, ignored columns included.
pub const CELLS: usize = 16_000_000;
/// Digits in all of a table's potential outcomes, with their exponents written out.
pub const TABLE_DIGITS: usize = 100_000_000;
/// Potential outcomes in a table: units times arms.
pub const OUTCOMES: usize = 4_000_000;
/// Digits in a written number, in a cell or a formula.
pub const WRITTEN_DIGITS: usize = 1_000;
/// Size of the power of ten in a written number such as `1.5e-3`.
pub const WRITTEN_EXPONENT: u32 = 1_000;

/// Bytes in a claim file.
pub const CLAIM_BYTES: usize = 1 << 20;
/// Brackets and prefix operators open at once.
pub const NESTING: usize = 200;
/// Operations stacked on one another in a formula, once its definitions are written out.
pub const DEPTH: usize = 2_000;
/// Operations in a formula, and in a file, once definitions are written out.
pub const FORMULA_PARTS: usize = 500_000;
/// Names bound by one `for`, and parameters of one definition.
pub const BINDERS: usize = 32;
/// Clauses of one claim.
pub const CLAUSES: usize = 200;
/// Files reached through `use`.
pub const USED_FILES: usize = 100;

/// Bits in the numerator or denominator of a computed number: about 315,000 digits.
pub const NUMBER_BITS: u64 = 1 << 20;
/// Integers in one `a..b`.
pub const RANGE: i64 = 1_000_000;
/// Argument of `factorial`, and lower argument of `binom`.
pub const FACTORIAL: u64 = 50_000;
/// Degree of a polynomial in the outcomes or the assignment.
pub const DEGREE: usize = 200;
/// Terms in one polynomial.
pub const TERMS: usize = 1_000_000;
/// Patterns of arm sizes in one randomized group.
pub const PATTERNS: usize = 200_000;
/// Combinations of such patterns that one walk passes through.
pub const JOINT_PATTERNS: u64 = 5_000_000;
/// Weights in one compiled walk: its totals and functions, times its members, times the arms.
pub const WALK_WEIGHTS: usize = 5_000_000;
/// Distinct values in one distribution.
pub const SUPPORT: usize = 3_000_000;
/// Bytes of the counts that one convolution holds at a time.
pub const CONVOLUTION_BYTES: u64 = 1 << 30;
/// Shapes that `prove` visits for one claim.
pub const SHAPES: usize = 500_000;
/// Largest `--threads`.
pub const THREADS: usize = 1_024;
/// Largest `--max-units`.
pub const SCOPE_UNITS: usize = 64;

/// Default of `--max-assignments`.
pub const ASSIGNMENTS: u64 = 10_000_000_000;
/// Default of `--max-assignments` for the reference evaluator, which is some 10,000 times slower.
pub const REFERENCE_ASSIGNMENTS: u64 = 5_000_000;
/// Default of `--max-work`, in steps of about one small multiplication.
pub const WORK: u64 = 40_000_000;
/// Steps added to that for each potential outcome, so that a large table is not refused for its size.
pub const WORK_PER_OUTCOME: u64 = 5_000;
