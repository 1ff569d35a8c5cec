//! Which limit a job is over, and how to say so.

use std::fmt;

use num_bigint::BigUint;

use super::caps;
use crate::input::text::grouped;

/// A walk of more than 2^47 assignments would take days.
const OUT_OF_REACH_BITS: u64 = 47;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Limit {
    Assignments {
        needed: BigUint,
        allowed: u64,
    },
    /// As `Assignments`, after a convolution was found too large.
    Convolution {
        needed: BigUint,
        allowed: u64,
    },
    /// Such a limit, with the text of the operation that no moment can get past.
    ForcedBy(String, Box<Limit>),
    /// So many assignments, each of which costs as much as `weight` simple ones.
    Costly {
        assignments: u64,
        weight: u64,
    },
    Work {
        allowed: u64,
    },
    /// Outcomes to list, with the name of the draw that has most members to choose from.
    Outcomes {
        draw: String,
        allowed: u64,
    },
    /// Entries in one outcome, with the name of the last draw.
    Draws(String),
    /// Another limit, with the name of a draw that met it.
    InDraw(String, Box<Limit>),
    /// Another thread asked for the job to stop.
    Interrupted,
    /// A value that is no fraction, with the text of its formula once that is known.
    Irrational(Option<String>),
    NumberSize,
    CommonDenominator,
    Range,
    Factorial,
    Degree,
    Terms,
    Patterns,
    JointPatterns,
    WalkWeights,
    Listed,
    Determinant,
    OpenDeterminant,
    Unknowns,
    Support,
    Shapes,
}

impl Limit {
    /// Fails if `needed` assignments are more than `allowed`.
    pub fn on_assignments(needed: &BigUint, allowed: u64) -> Result<u64, Limit> {
        let within = u64::try_from(needed)
            .ok()
            .filter(|&needed| needed <= allowed);
        within.ok_or_else(|| Limit::Assignments {
            needed: needed.clone(),
            allowed,
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, limit, noun) = match self {
            Limit::Assignments { needed, allowed } | Limit::Convolution { needed, allowed } => {
                if matches!(self, Limit::Convolution { .. }) {
                    write!(
                        out,
                        "its sums have too many values for a convolution (rounded outcomes, or a higher --max-work, may help), and a walk "
                    )?;
                }
                if needed.bits() > OUT_OF_REACH_BITS {
                    return write!(
                        out,
                        "needs {} assignments, which is out of reach",
                        grouped(needed)
                    );
                }
                // The count is unbroken so that it can be pasted after the flag.
                return write!(
                    out,
                    "needs {needed} assignments, over the limit of {allowed}; raise it with --max-assignments"
                );
            }
            Limit::ForcedBy(part, limit) => {
                return write!(out, "`{part}` must be found for each assignment: {limit}");
            }
            Limit::Costly {
                assignments,
                weight,
            } => {
                let needed = assignments.saturating_mul(*weight);
                return write!(
                    out,
                    "needs {assignments} assignments, each as costly as {weight} simple ones; allow that with --max-assignments {needed}"
                );
            }
            Limit::Work { allowed } => {
                return write!(
                    out,
                    "needs more than the limit of {allowed} steps of work; raise it with --max-work"
                );
            }
            Limit::Irrational(part) => {
                let part = part
                    .as_ref()
                    .map_or("a value".to_owned(), |part| format!("`{part}`"));
                return write!(
                    out,
                    "{part} is irrational here, and only fractions are computed; compare it with something, or square it by hand"
                );
            }
            Limit::Outcomes { draw, allowed } => {
                return write!(
                    out,
                    "the draw `{draw}` has too many outcomes to list, over the limit of {allowed}; raise it with --max-assignments"
                );
            }
            Limit::Draws(draw) => {
                return write!(
                    out,
                    "the draw `{draw}` has too many outcomes to list: one has more than {} entries, the limit",
                    caps::LISTED_DRAWS
                );
            }
            Limit::InDraw(draw, limit) => {
                return write!(
                    out,
                    "the draw `{draw}` has too many outcomes to count: {limit}"
                );
            }
            Limit::Interrupted => return write!(out, "it was interrupted"),
            Limit::NumberSize => (
                "a number is too large: it has",
                caps::NUMBER_BITS,
                "binary digits",
            ),
            Limit::CommonDenominator => (
                "the fractions have too many different denominators (rounded outcomes may help): over a common one they need",
                caps::COMMON_DENOMINATOR_BITS >> 23,
                "MiB",
            ),
            Limit::Range => (
                "a range lies beyond ±2^63 or has",
                caps::RANGE as u64,
                "integers",
            ),
            Limit::Factorial => ("`factorial` or `binom` has", caps::FACTORIAL, "factors"),
            Limit::Degree => (
                "a polynomial has a term with",
                caps::DEGREE as u64,
                "factors",
            ),
            Limit::Terms => ("a polynomial has", caps::TERMS as u64, "terms"),
            Limit::Patterns => (
                "a group has",
                caps::PATTERNS as u64,
                "patterns of arm sizes",
            ),
            Limit::JointPatterns => (
                "the blocks together have",
                caps::JOINT_PATTERNS,
                "patterns of arm sizes",
            ),
            Limit::WalkWeights => (
                "going through the assignments needs",
                caps::WALK_WEIGHTS as u64,
                "weights",
            ),
            Limit::Listed => (
                "needs the assignments one by one, and with their members and arms that is",
                caps::LISTED as u64,
                "entries",
            ),
            Limit::Determinant => ("a matrix to invert has", caps::DETERMINANT as u64, "rows"),
            Limit::OpenDeterminant => (
                "a matrix of random or unknown entries to invert has",
                caps::OPEN_DETERMINANT as u64,
                "rows",
            ),
            Limit::Unknowns => (
                "a proof has",
                caps::UNKNOWNS as u64,
                "unknowns on one shape",
            ),
            Limit::Support => (
                "the support would not fit: it has",
                caps::SUPPORT as u64,
                "distinct values",
            ),
            Limit::Shapes => (
                "lower --max-units or --max-arms: the scope has",
                caps::SHAPES as u64,
                "shapes",
            ),
        };
        write!(out, "{what} more than {} {noun}, the limit", grouped(limit))
    }
}

impl Limit {
    /// Whether another way of going through the assignments might stay within it.
    pub fn is_on_assignments(&self) -> bool {
        matches!(
            self,
            Limit::Assignments { .. }
                | Limit::Convolution { .. }
                | Limit::ForcedBy(..)
                | Limit::Costly { .. }
                | Limit::JointPatterns
        )
    }
}
