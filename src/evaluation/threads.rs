//! Work in parallel, with the same result on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::options::Options;
use crate::budget::STACK_BYTES;
use crate::input::limits;

/// Why the threads that the options ask for cannot be had.
#[derive(Debug, thiserror::Error)]
pub enum NoThreads {
    #[error("--threads must be from 1 to {}", limits::THREADS)]
    OutOfRange,
    #[error("cannot start threads ({0}); try --threads 1")]
    Refused(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot start a thread ({0})")]
    NoWaiter(std::io::Error),
}

/// Runs `job` in a pool of threads with deep stacks: as many as the options ask for, or one a core.
pub fn in_pool<T: Send, E: From<NoThreads> + Send>(
    options: &Options,
    job: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, E> {
    if options
        .threads
        .is_some_and(|threads| !(1..=limits::THREADS).contains(&threads))
    {
        return Err(NoThreads::OutOfRange.into());
    }
    let builder = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .num_threads(options.threads.unwrap_or(0));
    let pool = builder.build().map_err(NoThreads::from)?;
    if rayon::current_thread_index().is_none() {
        return pool.install(job);
    }
    // A worker of the caller's own pool would take on more of that pool's jobs while it waits,
    // each on top of the last, until its stack ran out. A plain thread just waits.
    std::thread::scope(|scope| {
        let waiter = std::thread::Builder::new().spawn_scoped(scope, || pool.install(job));
        let ended = waiter.map_err(NoThreads::NoWaiter)?.join();
        ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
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
