//! How often, and how quickly, `repair` mends seeded one-edit mutants at the default scope.

#[path = "../suite/mutants.rs"]
mod mutants;

use std::time::Instant;

use neyman::{Claims, Options, Scope, Verdict};

const SAMPLE: usize = 200;

fn main() {
    let (scope, options) = (Scope::default(), Options::default());
    let file = |text: &str| [Claims::parse("mutant", text).unwrap()];
    let mut all: Vec<_> = ["hss2015", "classics"]
        .into_iter()
        .flat_map(|source| mutants::of(source, true))
        .collect();
    fastrand::Rng::with_seed(1).shuffle(&mut all);
    for (place, in_closed_form) in [
        ("in an identity's closed form", true),
        ("anywhere else", false),
    ] {
        let (mut seconds, mut mended) = (Vec::new(), 0);
        for mutant in all
            .iter()
            .filter(|mutant| mutant.in_closed_form == in_closed_form)
            .take(SAMPLE)
        {
            let start = Instant::now();
            let report = neyman::repair(&file(&mutant.text), scope, &options)
                .unwrap()
                .claims
                .remove(0);
            if report.witness.is_some() {
                seconds.push(start.elapsed().as_secs_f64());
                let verdict = |source| {
                    neyman::prove(&file(source), scope, &options)
                        .unwrap()
                        .claims[0]
                        .verdict
                };
                if report
                    .repairs
                    .first()
                    .is_some_and(|repair| verdict(&repair.source) == Verdict::Proved)
                {
                    mended += 1;
                } else if in_closed_form {
                    eprintln!("not mended: {} {}", mutant.claim, mutant.change);
                }
            }
        }
        seconds.sort_by(f64::total_cmp);
        let (failing, median, longest) = (
            seconds.len(),
            seconds[seconds.len() / 2],
            seconds[seconds.len() - 1],
        );
        println!("| {place} | {mended} of {failing} | {median:.2} s | {longest:.1} s |");
    }
}
