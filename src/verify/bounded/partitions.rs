//! The ways to write a number as a sum, listed or counted.

use itertools::Itertools;

/// Every way to write `total` as so many `parts` from the ascending `sizes`: in any order, or ascending.
pub fn partitions(total: usize, parts: usize, sizes: &[usize], any_order: bool) -> Vec<Vec<usize>> {
    let Some((&least, &most)) = sizes.first().zip(sizes.last()) else {
        return Vec::new();
    };
    if parts == 0 || !(parts * least..=parts * most).contains(&total) {
        return Vec::from_iter((parts == 0 && total == 0).then(Vec::new));
    }
    let mut found = Vec::new();
    for (index, &first) in sizes
        .iter()
        .enumerate()
        .take_while(|&(_, &size)| size <= total)
    {
        let later = if any_order { sizes } else { &sizes[index..] };
        for mut rest in partitions(total - first, parts - 1, later, any_order) {
            rest.insert(0, first);
            found.push(rest);
        }
    }
    found
}

/// How many such sums there are for each number of parts, if each size comes in so many kinds.
/// Counts stop at `u64::MAX`.
pub fn count_by_parts(total: usize, kinds: &[(usize, u64)], any_order: bool) -> Vec<u64> {
    let most_parts = kinds.first().map_or(0, |&(least, _)| total / least);
    let mut ways = vec![vec![0u64; total + 1]; most_parts + 1];
    ways[0][0] = 1;
    let mut add = |parts: usize, sum: usize, copies: usize, size: usize, choices: u64| {
        let before = ways[parts - copies][sum - copies * size];
        ways[parts][sum] = ways[parts][sum].saturating_add(before.saturating_mul(choices));
    };
    if any_order {
        for (parts, &(size, choices)) in (1..=most_parts).cartesian_product(kinds) {
            (size..=total).for_each(|sum| add(parts, sum, 1, size, choices));
        }
    } else {
        // From the most parts down, so that each size is added to sums that do not yet hold it.
        for (&(size, choices), parts) in kinds.iter().cartesian_product((1..=most_parts).rev()) {
            for copies in 1..=parts.min(total / size) {
                let multisets = binomial(choices.saturating_add(copies as u64 - 1), copies);
                (copies * size..=total).for_each(|sum| add(parts, sum, copies, size, multisets));
            }
        }
    }
    ways.into_iter().map(|by_sum| by_sum[total]).collect()
}

/// It stops at `u64::MAX`.
pub fn binomial(top: u64, chosen: usize) -> u64 {
    let next = |ways: u64, taken: u64| {
        u64::try_from(
            u128::from(ways) * u128::from(top.saturating_sub(taken)) / u128::from(taken + 1),
        )
        .ok()
    };
    (0..chosen as u64).try_fold(1, next).unwrap_or(u64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists_agree_with_the_known_numbers() {
        let kinds = (1..=12).map(|size| (size, 1)).collect_vec();
        let sizes = (1..=12).collect_vec();
        // 12 has 77 partitions and 2^11 compositions.
        for (any_order, known) in [(false, 77), (true, 2048)] {
            let counted = count_by_parts(12, &kinds, any_order);
            let listed =
                (0..=12).map(|parts| partitions(12, parts, &sizes, any_order).len() as u64);
            assert_eq!(counted, listed.collect_vec());
            assert_eq!(counted.iter().sum::<u64>(), known);
        }
        // Two parts of size 3, each in 4 kinds, make 10 unordered pairs.
        assert_eq!(count_by_parts(6, &[(3, 4)], false), [0, 0, 10]);
    }
}
