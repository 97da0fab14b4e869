//! Counts the live cells now and then, by asking for a collection.

use crate::machine::{Attention, Observer, View};

/// A short run is counted at every step, and no run less often than this, unless its heap is large.
const LONGEST_INTERVAL: u64 = 2000;
const STEPS_PER_INTERVAL_STEP: u64 = 500;

#[derive(Default)]
pub struct Census {
    next: u64,
    pub peak: u64,
}

impl Census {
    /// Notes a count. A larger heap is counted less often, so the work stays linear in the steps.
    pub fn record(&mut self, steps: u64, live: u64) {
        self.peak = self.peak.max(live);
        let interval = (steps / STEPS_PER_INTERVAL_STEP).min(LONGEST_INTERVAL);
        let for_size = if steps < STEPS_PER_INTERVAL_STEP { 0 } else { live / 8 };
        self.next = steps + interval.max(for_size).max(1);
    }
}

impl Observer for Census {
    fn attention(&self) -> Attention {
        Attention::Work
    }

    #[inline]
    fn wants_collection(&mut self, steps: u64) -> bool {
        steps >= self.next
    }

    fn collected(&mut self, view: View) {
        self.record(view.counts().steps(), view.live_cells().count() as u64);
    }
}
