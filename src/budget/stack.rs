//! Threads that are deep enough for the most nested formula that the limits allow.

use std::panic::resume_unwind;
use std::thread::Builder;

/// Reserved address space; only the pages that a run touches take memory.
pub const STACK_BYTES: usize = 64 << 20;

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
