//! How finely a design is laid out, and trying one grain after another.

use crate::evaluation::{Beyond, Evaluated, Stop};
use crate::language::Design;
use crate::table::Table;

/// The most members for which a Bernoulli design could still be walked.
pub const POOLED_MEMBERS: usize = 64;

/// How finely the assignments are split into patterns. The finer, the more formulas become
/// polynomials within a pattern, and the more patterns there are. No grain changes an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    /// The design's own groups, each one cohort.
    Natural,
    /// All members of a Bernoulli design as one cohort.
    Pooled,
    /// A cohort for each block, or for each size of cluster.
    Strata,
    /// Those cohorts, in one group.
    Joint,
    /// A cohort for each member, so that each pattern is one assignment.
    Each,
}

impl Grain {
    pub fn worth_trying(table: &Table, design: &Design) -> Vec<Grain> {
        if design.needs_draws() {
            return vec![Grain::Natural];
        }
        let several = table.blocks.len() > 1;
        let small = table.units() <= POOLED_MEMBERS;
        let kind = design.drawn_as();
        if kind.scheme.takes_a_list() {
            return vec![Grain::Each];
        }
        let blocked = kind.level.is_blocked();
        let grains = [
            (Grain::Natural, true),
            (
                Grain::Pooled,
                several && small && blocked && kind.scheme.has_independent_members(),
            ),
            (Grain::Strata, several && !blocked),
            (
                Grain::Joint,
                several && blocked && table.blocks.len() <= POOLED_MEMBERS,
            ),
            (Grain::Each, small),
        ];
        grains
            .into_iter()
            .filter_map(|(grain, worthwhile)| worthwhile.then_some(grain))
            .collect()
    }
}

/// The first answer that some grain gives; failing that, the most telling reason.
pub fn at_first_grain<T>(
    grains: impl IntoIterator<Item = Grain>,
    mut job: impl FnMut(Grain) -> Evaluated<T>,
) -> Evaluated<T> {
    let mut reason = Stop::Beyond(Beyond::Grain);
    for grain in grains {
        match job(grain) {
            Err(Stop::Beyond(Beyond::Grain)) => {}
            Err(Stop::Limit(limit)) if limit.is_on_assignments() || grain != Grain::Natural => {
                if matches!(reason, Stop::Beyond(_)) {
                    reason = Stop::Limit(limit);
                }
            }
            answer => return answer,
        }
    }
    Err(reason)
}
