//! The time of the proofs for all sizes of both paper files, beside that of their bounded proofs.

use std::time::Instant;

use neyman::{Claims, Options, Scope};

fn best_of_three(job: impl Fn()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        job();
        start.elapsed().as_secs_f64()
    };
    (0..3).map(timed).fold(f64::INFINITY, f64::min)
}

fn main() {
    let files = ["hss2015", "hss2015_proofs"].map(|name| Claims::load(name).unwrap());
    let mut options = Options::default();
    options.threads = Some(1);
    let both = best_of_three(|| drop(neyman::prove(&files, Scope::default(), &options).unwrap()));
    let alone = best_of_three(|| {
        assert!(
            files
                .iter()
                .all(|file| file.count_proved_for_all_sizes() > 0)
        )
    });
    let bounded = both - alone;
    println!(
        "| both paper files for all sizes, 1 thread | {alone:.3} s | their bounded proofs: {bounded:.2} s | {:.2} times the time |",
        alone / bounded
    );
}
