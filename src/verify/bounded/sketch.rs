//! A shape described by a few sizes, each of which can be changed on its own.

use fastrand::Rng;
use itertools::Itertools;

use super::shape::Shape;
use super::shapes::sized_level;
use crate::budget::caps;
use crate::input::limits;
use crate::language::Claim;
use crate::language::typed::Traits;

/// One size of a sketch. A block's *parts* are its clusters where those are nested, and else its units.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dial {
    /// The parts in a block.
    Parts,
    /// The units in a cluster.
    ClusterSize,
    /// How many more parts the last block has than the others.
    LastBlock,
    /// How many more units the last cluster has.
    LastCluster,
    /// How many members a `fixed` design gives the last arm of a group, beyond an even share.
    LastArm,
    /// The same for the first arm.
    FirstArm,
    Blocks,
    Arms,
}

impl Dial {
    /// Those that a claim can see, the ones that change a shape's character least coming first.
    pub fn seen_by(claim: &Claim) -> Vec<Self> {
        let (is_nested, is_sized) = (is_nested(claim), sized_level(claim).is_some());
        let dials = [
            (Self::Parts, true),
            (Self::ClusterSize, is_nested),
            (Self::LastBlock, true),
            (Self::LastCluster, is_nested),
            (Self::LastArm, is_sized),
            (Self::FirstArm, is_sized),
            (Self::Blocks, true),
            (Self::Arms, true),
        ];
        dials
            .into_iter()
            .filter_map(|(dial, is_seen)| is_seen.then_some(dial))
            .collect()
    }
}

fn is_nested(claim: &Claim) -> bool {
    claim.traits().any_of(Traits::CLUSTERS)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sketch([usize; 8]);

impl Sketch {
    pub const LEAST: Self = Self([0; 8])
        .with(Dial::Parts, 1)
        .with(Dial::ClusterSize, 1)
        .with(Dial::Blocks, 1)
        .with(Dial::Arms, 2);

    pub fn get(self, dial: Dial) -> usize {
        self.0[dial as usize]
    }

    pub const fn with(mut self, dial: Dial, value: usize) -> Self {
        self.0[dial as usize] = value;
        self
    }

    fn at_least(self, dial: Dial, value: usize) -> Self {
        self.with(dial, self.get(dial).max(value))
    }

    /// With enough parts and blocks that each group of the claim's designs has a member for each arm.
    pub fn filled(mut self, claim: &Claim) -> Self {
        let arms = self.get(Dial::Arms);
        for level in claim.uses.designs.iter().map(|kind| kind.grouping()) {
            if level.is_clustered() && !is_nested(claim) {
                self = self.at_least(Dial::Blocks, arms);
            }
            let in_a_part = if level.is_clustered() {
                1
            } else {
                self.get(Dial::ClusterSize)
            };
            let blocks = if level.is_blocked() {
                1
            } else {
                self.get(Dial::Blocks)
            };
            self = self.at_least(Dial::Parts, arms.div_ceil(in_a_part * blocks));
        }
        self
    }

    /// The shape of a [filled](Self::filled) sketch, unless it has too many outcomes.
    pub fn shape(self, claim: &Claim) -> Option<Shape> {
        let Self(
            [
                parts,
                cluster_size,
                last_block,
                last_cluster,
                last_arm,
                first_arm,
                blocks,
                arms,
            ],
        ) = self;
        let fits =
            |units: usize| arms <= limits::ARMS && units.saturating_mul(arms) <= caps::UNKNOWNS;
        if !fits((parts * blocks + last_block).saturating_mul(cluster_size)) {
            return None;
        }
        // The members beyond an even share are added to each group.
        let (mut by_block, surplus) = (vec![parts; blocks], first_arm + last_arm);
        match sized_level(claim) {
            Some(level) if level.is_blocked() => by_block.fill(parts + surplus),
            Some(level) if level.is_clustered() && !is_nested(claim) => {
                by_block.resize(blocks + surplus, parts)
            }
            _ => by_block[0] += surplus,
        }
        *by_block.last_mut()? += last_block;
        if !fits(by_block.iter().sum::<usize>().saturating_mul(cluster_size) + last_cluster) {
            return None;
        }
        let mut clusters = by_block
            .iter()
            .map(|&parts| vec![cluster_size; parts])
            .collect_vec();
        *clusters.last_mut()?.last_mut()? += last_cluster;
        let arms = if claim.design.is_absent { 1 } else { arms };
        let mut shape = Shape::new(arms, clusters.iter().map(|own| own.iter().sum()).collect());
        shape.cluster_sizes = is_nested(claim).then_some(clusters);
        Some(with_treatment(claim, shape, |member, _| match member {
            _ if member < first_arm => 0,
            _ if member < surplus => arms - 1,
            _ => (member - surplus) % arms,
        }))
    }
}

/// Gives a shape a treatment column, if the claim needs one: each group's members get these arms, in a seeded order.
pub fn with_treatment(
    claim: &Claim,
    shape: Shape,
    arm: impl Fn(usize, &mut Rng) -> usize,
) -> Shape {
    let level = match sized_level(claim) {
        Some(level) => level,
        None if claim.traits().any_of(Traits::OBSERVED) => claim.design.kind.grouping(),
        None => return shape,
    };
    let (mut random, mut members) = (Rng::with_seed(shape.seed()), Vec::new());
    for size in shape.group_sizes(level) {
        let mut own = (0..size)
            .map(|member| arm(member, &mut random))
            .collect_vec();
        random.shuffle(&mut own);
        members.extend(own);
    }
    shape.assigned(level, members)
}
