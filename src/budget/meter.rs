//! A budget of work, counted in steps so that a refusal never depends on the machine.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::limit::Limit;

/// Passes over assignments have a limit of their own, so their work is counted apart.
#[derive(Debug, Clone)]
pub struct Meter {
    used: Cell<u64>,
    allowed: u64,
    in_passes: Cell<u64>,
    /// On both kinds of work together.
    allowed_in_all: u64,
    /// Once another thread sets this, all work is refused.
    interrupted: Option<Arc<AtomicBool>>,
}

impl Meter {
    pub fn allowing(steps: u64) -> Self {
        Self {
            used: Cell::new(0),
            allowed: steps,
            in_passes: Cell::new(0),
            allowed_in_all: u64::MAX,
            interrupted: None,
        }
    }

    pub fn until(self, interrupted: &Arc<AtomicBool>) -> Self {
        Self {
            interrupted: Some(Arc::clone(interrupted)),
            ..self
        }
    }

    /// Also stops once all the work, passes included, comes to so many steps.
    pub fn at_most(self, steps: u64) -> Self {
        Self {
            allowed: self.allowed.min(steps),
            allowed_in_all: steps,
            ..self
        }
    }

    /// Called before the work is done, so that a huge step is refused and not started.
    #[inline]
    pub fn charge(&self, steps: u64) -> Result<(), Limit> {
        let before = self.used.replace(self.used.get().saturating_add(steps));
        // The flag is read at the first step, and then only now and again.
        if (before == 0 || before >> 10 != self.used.get() >> 10) && self.is_interrupted() {
            return Err(Limit::Interrupted);
        }
        if self.used.get() > self.allowed {
            return Err(Limit::Work {
                allowed: self.allowed,
            });
        }
        Ok(())
    }

    /// Fails unless so many more steps would fit.
    pub fn afford(&self, steps: u64) -> Result<(), Limit> {
        match self.used.get().saturating_add(steps) > self.allowed {
            true => self.charge(steps),
            false => Ok(()),
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted
            .as_ref()
            .is_some_and(|flag| flag.load(Relaxed))
    }

    /// Fails unless a pass of so many steps would fit.
    pub fn afford_pass(&self, steps: u64) -> Result<(), Limit> {
        if self.is_interrupted() {
            return Err(Limit::Interrupted);
        }
        if steps > self.left_in_all() {
            return Err(Limit::Work {
                allowed: self.allowed_in_all,
            });
        }
        Ok(())
    }

    pub fn charge_pass(&self, steps: u64) -> Result<(), Limit> {
        self.afford_pass(steps)?;
        self.in_passes.set(self.in_passes.get() + steps);
        Ok(())
    }

    /// Counts the work since [`Self::used`] gave this reading as that of a pass.
    pub fn move_to_pass(&self, reading: u64) -> Result<(), Limit> {
        self.charge_pass(self.used.replace(reading) - reading)
    }

    pub fn used(&self) -> u64 {
        self.used.get()
    }

    /// Both kinds of work. A step that was refused counts only up to the limit.
    pub fn spent(&self) -> u64 {
        self.used
            .get()
            .min(self.allowed)
            .saturating_add(self.in_passes.get())
    }

    pub fn allowed(&self) -> u64 {
        self.allowed
    }

    pub fn left_in_all(&self) -> u64 {
        self.allowed_in_all.saturating_sub(self.spent())
    }

    /// Starts again from nothing, for a new job on the same evaluator.
    pub fn reset(&self) {
        self.used.set(0);
        self.in_passes.set(0);
    }

    /// A copy for each of several threads, whose work [`Self::add_work_between`] brings back.
    pub fn forks(&self) -> impl Fn() -> Self + Sync + use<> {
        let Self {
            allowed,
            allowed_in_all,
            ..
        } = *self;
        let (used, in_passes) = (self.used.get(), self.in_passes.get());
        let interrupted = self.interrupted.clone();
        move || Self {
            interrupted: interrupted.clone(),
            used: used.into(),
            allowed,
            in_passes: in_passes.into(),
            allowed_in_all,
        }
    }

    pub fn add_work_between(&self, start: &Self, end: &Self) -> Result<(), Limit> {
        self.charge(end.used() - start.used())?;
        self.charge_pass(end.in_passes.get() - start.in_passes.get())
    }
}
