//! One reservation of addresses, in equal regions, each larger than the memory limit lets it get.
//!
//! So no space ever has to move or grow, and a value's region follows from its address. Only the
//! pages that are touched take memory.

use std::ops::Range;

use memmap2::{MmapOptions, MmapRaw, UncheckedAdvice};

/// The two old spaces and the two spaces of survivors each take turns.
pub const OLD: [usize; 2] = [0, 1];
pub const SURVIVORS: [usize; 2] = [2, 3];
pub const NURSERY: usize = 4;
pub const REMEMBERED: usize = 5;
pub const STACK: usize = 6;
/// Stands for every address outside the regions.
pub const OUTSIDE: usize = 7;

/// How far the heap or the stack may run past the limit before that is noticed.
pub const SLACK: usize = 64 << 20;
const HUGE_PAGE: usize = 2 << 20;
const MOST_MEMORY: usize = 256 << 30;

#[derive(Clone, Copy)]
pub struct Layout {
    start: usize,
    /// The logarithm of a region's size.
    shift: u32,
}

impl Layout {
    pub fn range(self, region: usize) -> Range<usize> {
        self.start + (region << self.shift)..self.start + ((region + 1) << self.shift)
    }

    #[inline]
    pub fn region_of(self, address: usize) -> usize {
        (address.wrapping_sub(self.start) >> self.shift).min(OUTSIDE)
    }

    pub fn young(self) -> Range<usize> {
        self.range(SURVIVORS[0]).start..self.range(NURSERY).end
    }
}

pub struct Regions {
    mapping: MmapRaw,
    pub layout: Layout,
    /// The limit asked for, or less if the system would not give the addresses for that.
    pub max_memory: usize,
}

impl Regions {
    pub fn reserve(max_memory: usize) -> Result<Self, String> {
        let max_memory = max_memory.min(MOST_MEMORY);
        // Each generation may reach the limit, and copying may double them, as it unshares doubles.
        let size = (4 * (max_memory + SLACK)).next_power_of_two();
        match MmapOptions::new().len(OUTSIDE * size + HUGE_PAGE).no_reserve_swap().map_anon() {
            Ok(mapping) => {
                let mapping = MmapRaw::from(mapping);
                let start = mapping.as_mut_ptr().expose_provenance().next_multiple_of(HUGE_PAGE);
                let layout = Layout { start, shift: size.ilog2() };
                let regions = Self { mapping, layout, max_memory };
                #[cfg(target_os = "linux")]
                regions.ask_for_huge_pages();
                Ok(regions)
            }
            Err(_) if max_memory > SLACK => Self::reserve(max_memory / 2),
            Err(error) => Err(format!("the native engine cannot reserve its addresses: {error}")),
        }
    }

    fn offset(&self, address: usize) -> usize {
        address - self.mapping.as_ptr().addr()
    }

    /// They save page faults in a large heap. The ends of a region go without, to keep a small one
    /// small.
    #[cfg(target_os = "linux")]
    fn ask_for_huge_pages(&self) {
        for range in (0..OUTSIDE).map(|region| self.layout.range(region)) {
            let (start, length) =
                (self.offset(range.start) + HUGE_PAGE, range.len() - 2 * HUGE_PAGE);
            // It is only advice.
            let _ = self.mapping.advise_range(memmap2::Advice::HugePage, start, length);
        }
    }

    /// Gives the whole pages in a range back to the system.
    ///
    /// # Safety
    /// The range is in the regions, and nothing in it is read before it is written again.
    pub unsafe fn release(&self, range: Range<usize>) {
        let (start, end) =
            (range.start.next_multiple_of(HUGE_PAGE), range.end / HUGE_PAGE * HUGE_PAGE);
        if start < end {
            let advice = UncheckedAdvice::DontNeed;
            // SAFETY: the caller has no more use for the content. If this fails, the pages stay.
            let _ = unsafe {
                self.mapping.unchecked_advise_range(advice, self.offset(start), end - start)
            };
        }
    }
}
