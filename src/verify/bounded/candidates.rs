//! Which shapes beyond the scope are worth a try.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::fitting::{Fitting, written_numbers};
use super::shape::Shape;
use super::sketch::{Dial, Sketch};
use super::subject::Subject;
use crate::design::Level;
use crate::language::Claim;
use crate::language::typed::Traits;

pub const MOST_UNITS: usize = 64;
pub const MOST_ARMS: usize = 8;
const BLOCK_COUNTS: [usize; 12] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 20];

/// The least sketch that meets the assumptions, however large they ask it to be, with each size varied:
/// one and two more blocks, unequal blocks, several clusters in a block, unequal arms, and one more arm.
pub fn variations(claim: &Claim, fitting: &mut Fitting) -> Vec<Sketch> {
    let least = fitting.fitted(Sketch::LEAST).unwrap_or(Sketch::LEAST);
    let dials = Dial::seen_by(claim);
    // The clusters in a block, the units in each, and the further units of the last.
    let nestings = match dials.contains(&Dial::ClusterSize) {
        true => &[(1, 1, 0), (2, 1, 1), (2, 2, 0)][..],
        false => &[(1, 1, 0)],
    };
    let surpluses = 0..=usize::from(dials.contains(&Dial::LastArm));
    let wishes = iproduct!(0..=1, 0..=2, 0..=1, nestings, surpluses).map(
        |(more_arms, more_blocks, last_block, &(parts, cluster_size, last_cluster), last_arm)| {
            Sketch::LEAST
                .with(Dial::Arms, least.get(Dial::Arms) + more_arms)
                .with(Dial::Blocks, least.get(Dial::Blocks) + more_blocks)
                .with(Dial::LastBlock, last_block)
                .with(Dial::Parts, parts)
                .with(Dial::ClusterSize, cluster_size)
                .with(Dial::LastCluster, last_cluster)
                .with(Dial::LastArm, last_arm)
        },
    );
    let doubled = dials
        .iter()
        .map(|&dial| least.with(dial, 2 * least.get(dial)));
    wishes.chain(doubled).collect()
}

/// A claim that treats some large size apart from the others has to write that size down.
pub fn at_written_sizes(claim: &Claim) -> Vec<Sketch> {
    let sizes = written_numbers(claim.formulas().chain(claim.design.formulas()))
        .into_iter()
        .flat_map(|number| [number / 2, number, number + 1])
        .filter(|&size| size > MOST_ARMS);
    let dials = Dial::seen_by(claim);
    let mut sketches = Vec::new();
    for size in sizes.sorted().dedup() {
        for arms in 2..=3 {
            let one = Sketch::LEAST.with(Dial::Arms, arms);
            let (two, many) = (one.with(Dial::Blocks, 2), one.with(Dial::Blocks, size));
            sketches.extend(dials.iter().map(|&dial| one.with(dial, size)));
            sketches.extend([
                one.with(Dial::Parts, size * arms),
                two.with(Dial::Parts, size),
                two.with(Dial::Parts, size).with(Dial::LastBlock, 1),
                two.with(Dial::Parts, arms)
                    .with(Dial::LastBlock, size - arms),
                many.with(Dial::Parts, arms),
                many.with(Dial::Parts, 2 * arms),
                one.with(Dial::Blocks, size / arms).with(Dial::Parts, arms),
            ]);
        }
        let many_arms = Sketch::LEAST.with(Dial::Arms, size);
        sketches.extend([size + 1, 2 * size].map(|units| many_arms.with(Dial::Parts, units)));
    }
    sketches
}

/// Blocks of one size, with no remainder, with one in a single block, with the largest in every
/// block, and with seeded ones. Fewest units first. They have no treatment column.
pub fn assorted(subject: &Subject, most_arms: usize) -> Vec<Shape> {
    let Subject {
        claim, shortcuts, ..
    } = subject;
    let blocks = if shortcuts.no_blocks || shortcuts.block_alone {
        &[1][..]
    } else {
        &BLOCK_COUNTS
    };
    let mut random = Rng::with_seed(1);
    let mut found = Vec::new();
    for (arms, &blocks) in claim.arm_counts(most_arms).cartesian_product(blocks) {
        let mut sizes = vec![arms, 2 * arms, 3 * arms];
        if blocks == 1 {
            sizes.extend((arms..=20).chain([24, 32, 50]));
        } else if !claim.design.kind.grouping().is_blocked() {
            sizes.extend([1, 2]);
        }
        for size in sizes.into_iter().filter(|size| size * blocks <= MOST_UNITS) {
            let one_more = (1..=blocks).map(|block| size + usize::from(block == blocks));
            let seeded = (0..blocks).map(|_| size + random.usize(..arms));
            let kinds = [
                vec![size; blocks],
                one_more.collect(),
                vec![size + arms - 1; blocks],
                seeded.collect(),
            ];
            found.extend(kinds.map(|block_sizes| Shape::new(arms, block_sizes)));
        }
    }
    if claim.traits().any_of(Traits::CLUSTERS) {
        for shape in &mut found {
            // Some pairs, as many as leave a cluster for each arm.
            let nested = |&size: &usize| {
                let pairs = random.usize(..=(size / 2).min(size.saturating_sub(shape.arms)));
                [vec![1; size - 2 * pairs], vec![2; pairs]].concat()
            };
            shape.cluster_sizes = Some(shape.block_sizes.iter().map(nested).collect());
        }
    }
    found.sort_by_cached_key(|shape| (shape.units(), shape.arms));
    found
}

/// A kind of shape. A larger shape is tried if it is the first of some kind to meet the assumptions.
#[derive(PartialEq, Eq, Hash)]
pub enum Feature {
    Arms(usize),
    Blocks(usize),
    Units(usize),
    /// The size of the largest block, in multiples of the number of arms.
    Replicates(usize),
    Remainder {
        arms: usize,
        remainder: usize,
    },
    Square(usize),
    Mixture {
        arms: usize,
        several_blocks: bool,
        remainder_in_all: bool,
        unequal_blocks: bool,
    },
}

pub fn features(shape: &Shape, level: Level) -> Vec<Feature> {
    let (arms, sizes) = (shape.arms, &shape.block_sizes);
    let remainder = shape
        .group_sizes(level)
        .iter()
        .map(|size| size % arms)
        .max()
        .unwrap_or(0);
    let mut features = vec![
        Feature::Arms(arms),
        Feature::Blocks(sizes.len()),
        Feature::Replicates(sizes.iter().max().map_or(0, |size| size / arms)),
    ];
    features.extend((shape.units() <= 20).then_some(Feature::Units(shape.units())));
    features.extend(
        (sizes.len() == arms && sizes.iter().all(|&size| size == arms))
            .then_some(Feature::Square(arms)),
    );
    if arms <= 5 {
        features.push(Feature::Remainder { arms, remainder });
        features.push(Feature::Mixture {
            arms,
            several_blocks: sizes.len() > 1,
            remainder_in_all: !shape.units().is_multiple_of(arms),
            unequal_blocks: !sizes.iter().all_equal(),
        });
    }
    features
}
