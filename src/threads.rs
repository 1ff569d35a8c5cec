//! Threads: deep enough for the most nested formula that the limits allow, and repeatable.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::Builder;

use rayon::prelude::*;

use crate::{Error, Options, limits};

/// Reserved address space; only the pages that a run touches take memory.
const STACK_BYTES: usize = 64 << 20;

/// Runs `job` on one such thread.
pub fn on_deep_stack<T: Send>(job: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, &job)
        {
            Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            // Where no thread can be started, the caller's stack still serves any ordinary formula.
            Err(_) => job(),
        }
    })
}

/// Runs `job` in a pool of such threads: as many as the options ask for, or one a core.
pub fn in_pool<T: Send>(
    options: &Options,
    job: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    if options
        .threads
        .is_some_and(|threads| !(1..=limits::THREADS).contains(&threads))
    {
        return Err(Error::Usage(format!(
            "--threads must be from 1 to {}",
            limits::THREADS
        )));
    }
    let builder = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .num_threads(options.threads.unwrap_or(0));
    let pool = builder.build().map_err(|cause| {
        Error::Usage(format!("cannot start threads ({cause}); try --threads 1"))
    })?;
    pool.install(job)
}

/// Runs `job` on up to `at_once` items at a time, and returns the results up to the first that `is_last`.
///
/// Items start in order, so little is wasted, and the answer is the same on any number of threads.
pub fn in_order_until<I: Sync, T: Send>(
    items: &[I],
    at_once: usize,
    job: impl Fn(&I) -> T + Sync,
    is_last: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(items.len()));
    let worker = |_| {
        std::iter::from_fn(|| {
            let index = Some(next.fetch_add(1, Ordering::Relaxed))
                .filter(|&index| index < end.load(Ordering::Relaxed))?;
            let result = job(&items[index]);
            if is_last(&result) {
                end.fetch_min(index + 1, Ordering::Relaxed);
            }
            Some((index, result))
        })
    };
    let mut results: Vec<_> = (0..rayon::current_num_threads().min(at_once))
        .into_par_iter()
        .flat_map_iter(worker)
        .collect();
    results.sort_by_key(|(index, _)| *index);
    results
        .into_iter()
        .take(end.into_inner())
        .map(|(_, result)| result)
        .collect()
}
