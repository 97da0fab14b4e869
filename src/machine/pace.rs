//! When to collect next, and whether in full. All sizes are in cells.

use super::memory::{CELL_BYTES, LEAST_ALLOWANCE};

/// Addresses have 32 bits, and a step may go a little past its allowance.
const MOST_CELLS: usize = 3 << 30;
/// A heap doubles, and while it is small it grows by up to this much more, to collect less often.
const SPARE_CELLS: usize = 1 << 21;
/// A smaller heap stays in the processor's cache, where a full collection is quick.
const LEAST_LARGE_HEAP: usize = 1 << 16;
/// Cells allocated for each unit of a partial collection's work.
const ALLOWANCE_PER_WORK: usize = 4;

/// What a collection found.
pub struct Survey {
    pub is_full: bool,
    /// Cells, atoms and stacks together.
    pub used: usize,
    /// The collection's effort, beyond the cells that it marked.
    pub work: usize,
}

pub struct Pace {
    pub next_is_full: bool,
    pub least_large_heap: usize,
    budget: usize,
    used: usize,
    /// The heap may grow to this before the next full collection.
    ceiling: usize,
}

impl Pace {
    pub fn new(max_memory: usize) -> Self {
        let budget = (max_memory / CELL_BYTES).min(MOST_CELLS);
        Self { next_is_full: true, least_large_heap: LEAST_LARGE_HEAP, budget, used: 0, ceiling: 0 }
    }

    /// The allowance until the next collection, and whether the run has room to go on.
    pub fn plan(
        &mut self,
        Survey { is_full, used, work }: Survey,
        allows_partial: bool,
    ) -> (usize, bool) {
        let room = self.budget.saturating_sub(used);
        if is_full {
            let wanted = (used + (5 * used).min(SPARE_CELLS) + work).max(LEAST_ALLOWANCE);
            // A third of the room is left for the stack to grow into.
            self.ceiling = used + wanted.min(room / 3 * 2);
        }
        let survivors = used.saturating_sub(std::mem::replace(&mut self.used, used));
        let until_full = self.ceiling.saturating_sub(used);
        let until_partial = (ALLOWANCE_PER_WORK * (survivors + work)).max(LEAST_ALLOWANCE / 2);
        self.next_is_full =
            !allows_partial || used < self.least_large_heap || until_full < 2 * until_partial;
        // With less room than this, the run would do little but collect.
        let has_room = !is_full || room > self.budget / 5;
        (if self.next_is_full { until_full } else { until_partial }, has_room)
    }
}
