//! Every shortcut that a bounded proof takes by symmetry, each with the reason that it is sound.
//!
//! All rest on one fact. A proof ranges over all values of the unknowns, so a change of labels that neither
//! the claim nor its design can see turns each case into another with the same truth. A shortcut
//! lists the traits that it tolerates, so a trait that is added later switches it off.

use itertools::Itertools;

use super::degree::deciding_assignments;
use crate::budget::Meter;
use crate::design::{Assignment, DesignKind, Level, Parameters, Plan};
use crate::engine::{Grain, Layout};
use crate::language::Claim;
use crate::language::typed::{Node, Op, Traits, Type, Variable};
use crate::table::Table;
use crate::verify::cases::Bound;

/// Traits that no relabelling of units, arms or blocks can upset.
const BLIND: Traits = Traits::RANDOM
    .union(Traits::OUTCOMES)
    .union(Traits::DESIGN)
    .union(Traits::PARTIAL)
    .union(Traits::WHOLE_TABLE)
    .union(Traits::BLOCKS)
    .union(Traits::BLOCK_SIZES)
    .union(Traits::DATA)
    .union(Traits::MEMBERS)
    .union(Traits::PVALUE)
    .union(Traits::DRAWS);

/// The shortcuts that are sound for one claim. The default is to take none.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shortcuts {
    /// Of a block's units that no name is bound to, a `for` binds one. Exchanging two of them
    /// moves nothing that is bound, and only `position` or a treatment column could see it.
    pub one_unit: bool,
    /// The same for arms, which `arm(i)`, arm sizes and unequal chances tell apart.
    pub one_arm: bool,
    /// The same for blocks of one size that hold no bound unit.
    pub one_block: bool,
    /// Blocks, and the clusters of each, are taken in ascending order of size, and then of arm sizes. Their order shows only
    /// where `all` or `any` can stop short of something undefined.
    pub sorted_blocks: bool,
    /// The units are taken as one block, since neither the claim nor a design in use reads blocks.
    /// Clusters that the claim names are kept: any nesting has its clusters, in their order, in some single block.
    pub no_blocks: bool,
    /// A `fixed` design gets one choice of arm sizes, since nothing in the claim reads the design.
    pub no_arm_sizes: bool,
    /// Under `any`, only the designs with at most so many assignments are listed. See [`deciding_assignments`].
    pub most_assignments: Option<usize>,
    /// A table of several blocks is not built, as each case reads one block and nothing else.
    /// Blocks are assigned independently, so the case is the same on a table of that block alone.
    pub block_alone: bool,
    /// Of the treatment columns that differ by exchanging units of a block, or clusters of one
    /// size, one is taken. The exchange is made before any name is bound.
    pub one_treatment: bool,
    /// The same for the assignments at which a random step is decided. A treatment column has used
    /// up that freedom, and so would the shortcuts for names, which are not combined with this.
    pub one_assignment: bool,
    /// Of the values of finite unknowns that differ by exchanging alike units, not all are listed.
    /// That uses up the freedom, so no shortcut for names or assignments is combined with it.
    pub sorted_units: bool,
}

impl Shortcuts {
    pub fn sound_for(claim: &Claim) -> Self {
        let (traits, design) = (claim.traits(), claim.symmetries());
        let tolerates = |others: Traits| traits.within(BLIND | others);
        let (position, arm, observed, clusters) = (
            Traits::POSITION,
            Traits::NAMED_ARM,
            Traits::OBSERVED,
            Traits::CLUSTERS,
        );
        let uses_design = traits.any_of(Traits::DESIGN) || claim.design.given.is_some();
        let levels = || claim.uses.designs.iter().map(|kind| kind.grouping());
        // Every table has a shape for the blocked level, but too few blocks have none for the clustered.
        let design_is_idle = !uses_design
            && claim.design.is_plain()
            && levels().all(|level| match level {
                Level::Blocked => true,
                Level::Complete | Level::Clustered | Level::ClusteredWithinBlocks => false,
            });
        let members_are_alike =
            design.units && (design.blocks || !levels().any(Level::is_clustered));
        let (ignores_blocks, reads_blocks) = if traits.any_of(clusters) {
            let mut formulas =
                (claim.formulas().chain(claim.design.formulas())).chain(&claim.outcome_range);
            (
                design.nested_blocking,
                formulas.any(|formula| reads_more_than_clusters(formula)),
            )
        } else {
            (design.blocking, traits.any_of(Traits::BLOCKS))
        };
        Self {
            one_unit: design.units && tolerates(arm),
            one_arm: design.arms && tolerates(position | clusters),
            one_block: design.blocks && tolerates(position | arm),
            sorted_blocks: design.block_order
                && tolerates(
                    position.only_if(!traits.any_of(clusters)) | arm | observed | clusters,
                ),
            no_blocks: (ignores_blocks || design_is_idle)
                && !reads_blocks
                && tolerates(arm | observed | clusters | Traits::ORDERED),
            no_arm_sizes: !uses_design && tolerates(position | arm | clusters | Traits::ORDERED),
            // A treatment column must be among a design's assignments, so `observed` is not tolerated.
            most_assignments: (claim.design.kind.scheme.takes_a_list()
                && !traits.any_of(Traits::DRAWS)
                && tolerates(position | arm | clusters | Traits::ORDERED))
            .then(|| deciding_assignments(claim))
            .flatten(),
            block_alone: design.other_blocks && reads_one_block(claim),
            one_treatment: members_are_alike && tolerates(arm | observed),
            one_assignment: members_are_alike && tolerates(arm),
            sorted_units: design.units && tolerates(arm | observed | clusters),
        }
    }

    /// The neighbouring units that may be exchanged: of one block and one cluster, and of one arm if the claim can see that.
    pub fn alike_neighbours(
        self,
        claim: &Claim,
        table: &Table,
    ) -> impl Iterator<Item = (usize, usize)> {
        let seen = table
            .treatment
            .as_ref()
            .filter(|_| claim.traits().any_of(Traits::OBSERVED));
        let kind = move |unit: usize| (table.cluster_of(unit), seen.map(|arms| arms[unit]));
        (0..table.units())
            .tuple_windows()
            .filter(move |&(first, second)| self.sorted_units && kind(first) == kind(second))
    }

    /// Of a name's values that the claim cannot tell apart, only the first.
    pub fn distinct(
        self,
        table: &Table,
        bound: &Bound,
        name: &Variable,
        values: Vec<i64>,
    ) -> Vec<i64> {
        #[derive(Clone, PartialEq, Eq, Hash)]
        enum Resemblance {
            Itself(i64),
            UnitOfBlock(usize),
            Arm,
            BlockOfSize(usize),
        }
        let is_bound = |ty: Type, value: i64| {
            bound
                .iter()
                .any(|(other, own)| other.ty == ty && *own == value)
        };
        let holds_bound_unit = |block: i64| {
            table.blocks[block as usize]
                .iter()
                .any(|&unit| is_bound(Type::Unit, unit as i64))
        };
        let resemblance = |&value: &i64| match name.ty {
            ty if is_bound(ty, value) => Resemblance::Itself(value),
            Type::Unit if self.one_unit => Resemblance::UnitOfBlock(table.block_of[value as usize]),
            Type::Arm if self.one_arm => Resemblance::Arm,
            Type::Set if self.one_block && !holds_bound_unit(value) => {
                Resemblance::BlockOfSize(table.blocks[value as usize].len())
            }
            _ => Resemblance::Itself(value),
        };
        values.into_iter().unique_by(resemblance).collect()
    }
}

/// Whether a formula reads the blocks themselves. Its traits do not say, as clusters have those of blocks.
fn reads_more_than_clusters(formula: &Node) -> bool {
    let mut found = false;
    formula.visit(&mut |node| {
        found |= match &node.op {
            Op::Clusters | Op::ClusterOf => false,
            Op::Datum(quantity) => quantity.formulas().any(|own| reads_more_than_clusters(own)),
            _ => node.own_traits().any_of(Traits::BLOCKS),
        };
        node.has(Traits::BLOCKS)
    });
    found
}

/// Whether the claim binds one block, and nothing else in it reaches past what it is given.
fn reads_one_block(claim: &Claim) -> bool {
    let local = BLIND.without(Traits::WHOLE_TABLE | Traits::DATA | Traits::DRAWS)
        | Traits::POSITION
        | Traits::NAMED_ARM
        | Traits::ORDERED;
    let (over_blocks, others): (Vec<_>, Vec<_>) = claim
        .clause_formulas()
        .partition(|formula| formula.op == Op::Blocks);
    let mut others = others
        .into_iter()
        .chain(&claim.design.argument)
        .chain([&claim.check]);
    over_blocks.len() == 1
        && claim.design.given.is_none()
        && claim.outcome_range.is_none()
        && others.all(|formula| formula.traits.within(local))
}

/// The assignments of a design with no formula: every one, or with `up_to_exchange` one from each set that exchanging
/// alike members turns into one another. `None` if there are too many.
pub fn assignments_of(
    kind: DesignKind,
    table: &Table,
    up_to_exchange: bool,
    meter: &Meter,
) -> Option<Vec<Assignment>> {
    let plan = Plan::new(table, kind, Parameters::None).ok()?;
    let grain = if up_to_exchange {
        Grain::Joint
    } else {
        Grain::Each
    };
    Some(
        Layout::new(table, &plan, grain, meter)
            .ok()?
            .representatives()
            .collect(),
    )
}
