//! A peer for the benchmarks: a one-thread integer loop that knows only Welch's t for equal arms.
//!
//! It takes the outcomes as arguments, and prints how many assignments have t² >= 4, then their number.

struct Totals {
    half: i64,
    sum: i64,
    squares: i64,
}

fn walk(outcomes: &[i64], left: usize, sum: i64, totals: &Totals, counts: &mut [u64; 2]) {
    if left == 0 {
        let (half, other) = (totals.half, totals.sum - sum);
        let spread = half * totals.squares - sum * sum - other * other;
        counts[0] += u64::from((sum - other).pow(2) * (half - 1) >= 4 * spread);
        counts[1] += 1;
        return;
    }
    for first in 0..=outcomes.len() - left {
        walk(
            &outcomes[first + 1..],
            left - 1,
            sum + outcomes[first],
            totals,
            counts,
        );
    }
}

fn main() {
    let outcomes: Vec<i64> = std::env::args()
        .skip(1)
        .map(|outcome| outcome.parse().unwrap())
        .collect();
    let half = outcomes.len() / 2;
    let totals = Totals {
        half: half as i64,
        sum: outcomes.iter().sum(),
        squares: outcomes.iter().map(|outcome| outcome * outcome).sum(),
    };
    let mut counts = [0; 2];
    walk(&outcomes, half, 0, &totals, &mut counts);
    println!("{}/{}", counts[0], counts[1]);
}
