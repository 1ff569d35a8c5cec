//! The limits on work and on the size of what is computed. `docs/limits.md` states each for users.

/// Bits in the numerator or denominator of a computed number: about 315,000 digits.
pub const NUMBER_BITS: u64 = 1 << 20;
/// Bits that a list of fractions may gain by being written over their common denominator: 256 MiB.
pub const COMMON_DENOMINATOR_BITS: u64 = 1 << 31;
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
/// Shapes that assumptions on block sizes may leave of a scope that has more than that.
pub const LARGE_SHAPES: usize = 2_000;
/// Default of `--max-assignments`.
pub const ASSIGNMENTS: u64 = 10_000_000_000;
/// Default of `--max-assignments` for the reference evaluator, which is some 10,000 times slower.
pub const REFERENCE_ASSIGNMENTS: u64 = 5_000_000;
/// Outcomes of draws that are listed before a listing is refused, if each had too many alternatives.
pub const TRIAL_OUTCOMES: u64 = 2_000;
/// Entries of draws in one outcome that is listed.
pub const LISTED_DRAWS: usize = 500;
/// Default of `--max-natural`.
pub const NATURAL: u32 = 4;
/// The most that `--max-natural` may be.
pub const LARGEST_NATURAL: u32 = 1_000;
/// Default of `--max-work`, in steps of about one small multiplication.
pub const WORK: u64 = 40_000_000;
/// Steps added to that for each potential outcome, so that a large table is not refused for its size.
pub const WORK_PER_OUTCOME: u64 = 5_000;
/// Entries in a list of assignments or of fine patterns: each has one for every cohort and arm.
pub const LISTED: usize = 2_000_000;
/// Rows of a matrix in `det`, `inverse` or `solve`.
pub const DETERMINANT: usize = 100;
/// The same, if its entries are random or unknown: the work then doubles with each row.
pub const OPEN_DETERMINANT: usize = 12;
/// Unknowns on one shape.
pub const UNKNOWNS: usize = 20_000;
/// Steps for the proof of one claim for all sizes.
pub const ALL_SIZES_WORK: u64 = 10_000_000;
