//! A budget of work, counted in steps so that a refusal never depends on the machine.

use std::cell::Cell;

use super::limit::Limit;

#[derive(Debug, Clone)]
pub struct Meter {
    used: Cell<u64>,
    allowed: u64,
}

impl Meter {
    pub fn allowing(steps: u64) -> Self {
        Self {
            used: Cell::new(0),
            allowed: steps,
        }
    }

    /// Called before the work is done, so that a huge step is refused and not started.
    #[inline]
    pub fn charge(&self, steps: u64) -> Result<(), Limit> {
        self.used.set(self.used.get().saturating_add(steps));
        if self.used.get() > self.allowed {
            return Err(Limit::Work {
                allowed: self.allowed,
            });
        }
        Ok(())
    }

    pub fn used(&self) -> u64 {
        self.used.get()
    }

    pub fn allowed(&self) -> u64 {
        self.allowed
    }

    /// Forgives the work done since [`Self::used`] gave this reading.
    pub fn rewind(&self, reading: u64) {
        self.used.set(reading);
    }
}
