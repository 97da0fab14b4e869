//! The generations, and when to collect which.
//!
//! Objects are made in the nursery. One that lives through a collection becomes a survivor, and one
//! that lives through two becomes old. That delay keeps the moving end of a stream young: were it
//! old, its update would drag every later pair into the old space, dead or not.
//!
//! Allocation never tests for room. The limit is soft: code runs past it, into addresses that are
//! reserved for that, until it comes to a pause.

use std::rc::Rc;

use super::atoms::{Allocator, Store, as_foreign, drop_foreign};
use super::collector::{Collector, Purpose};
use super::regions::{NURSERY, OLD, REMEMBERED, Regions, SLACK, STACK, SURVIVORS};
use super::{Evaluation, Record, Registers, Statics};
use crate::atom::{Atom, Data, Piece, Symbol};
use crate::engine::Failure;
use crate::native::code::{Code, CodeId, Codes};
use crate::native::value::{Classes, Descriptor, Shape, Tag, Value, WORD, address_of};

/// Code pauses after so many bytes of nursery, which is well under a millisecond of work.
const SLICE: usize = 256 << 10;
/// The stack counts as shallow up to so many bytes.
const SHALLOW: usize = 256 << 10;

#[derive(Clone, Copy)]
struct Sizes {
    /// The nursery starts at this size, which fits the processor's cache.
    least_nursery: usize,
    /// It grows to this size while much of it survives.
    most_nursery: usize,
}

/// The values that the engine's caller has yet to look at.
#[derive(Default)]
pub struct Held {
    pub(super) values: Vec<Value>,
    /// So many of the first are old.
    pub(super) settled: usize,
}

impl Held {
    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    pub fn pop(&mut self) -> Option<Value> {
        self.settled = self.settled.min(self.values.len().saturating_sub(1));
        self.values.pop()
    }

    pub fn bytes(&self) -> usize {
        self.values.len() * WORD
    }
}

pub struct Roots<'a> {
    pub codes: &'a Codes,
    pub held: &'a mut Held,
    /// The expressions still to come, if they are known. If not, every definition is kept, and so
    /// is what an interrupted thunk needs in order to start again.
    pub scheduled: Option<&'a [CodeId]>,
    /// It has suspended with `Request::Pause`.
    pub paused: Option<&'a Evaluation>,
    pub records: &'a [Record],
}

#[derive(Clone, Copy)]
pub(super) struct Space {
    pub region: usize,
    pub next: usize,
}

/// Foreign objects, and the memory that their atoms take.
#[derive(Default)]
pub(super) struct Owned {
    pub objects: Vec<Value>,
    pub bytes: usize,
}

impl Owned {
    pub fn add(&mut self, foreign: Value) {
        self.objects.push(foreign);
        self.bytes += as_foreign(foreign).map_or(0, Atom::heap_bytes);
    }
}

pub struct Heap {
    pub registers: Rc<Registers>,
    pub statics: Statics,
    pub(super) regions: Regions,
    pub(super) old: Space,
    pub(super) survivors: Space,
    pub(super) young_owned: Owned,
    pub(super) old_owned: Owned,
    /// The descriptor of `Shape::Spent`.
    pub(super) spent: Rc<Descriptor>,
    sizes: Sizes,
    nursery_size: usize,
    /// The bytes of the foreign atoms that have been made since the last collection.
    new_foreign_bytes: usize,
    /// What the last major collection found, the stack included.
    live_bytes: usize,
    next_major: usize,
    /// The lowest address that the stack has been seen at since its pages were last given back.
    deepest: usize,
    #[cfg(test)]
    pub checks: super::check::Checks,
}

impl Heap {
    pub fn new(max_memory: usize) -> Result<Self, String> {
        let regions = Regions::reserve(max_memory)?;
        let share = |most: usize, parts: usize| most.min(regions.max_memory / parts).max(WORD);
        let sizes = Sizes { least_nursery: share(1 << 20, 16), most_nursery: share(16 << 20, 16) };
        let start = |region| regions.layout.range(region).start;
        let space = |region| Space { region, next: start(region) };
        let deepest = regions.layout.range(STACK).end;
        let registers = Rc::<Registers>::default();
        registers.next.set(start(NURSERY));
        registers.remembered.set(start(REMEMBERED));
        Ok(Self {
            registers,
            statics: Statics::default(),
            old: space(OLD[0]),
            survivors: space(SURVIVORS[0]),
            regions,
            young_owned: Owned::default(),
            old_owned: Owned::default(),
            spent: Rc::new(Descriptor::new(Shape::Spent, Classes::THUNK)),
            sizes,
            nursery_size: sizes.least_nursery,
            new_foreign_bytes: 0,
            live_bytes: 0,
            next_major: 0,
            deepest,
            #[cfg(test)]
            checks: Default::default(),
        })
    }

    #[cfg(test)]
    pub fn fix_nursery(&mut self, size: usize) {
        self.sizes = Sizes { least_nursery: size, most_nursery: size };
        self.nursery_size = size;
    }

    /// Tells what a thunk under evaluation is entered by.
    pub fn set_busy_entry(&self, entry: usize) {
        self.spent.entry.store(entry, std::sync::atomic::Ordering::Relaxed);
    }

    pub fn young(&self) -> std::ops::Range<usize> {
        self.regions.layout.young()
    }

    pub fn stack(&self) -> std::ops::Range<usize> {
        self.regions.layout.range(STACK)
    }

    pub fn shallow(&self) -> usize {
        self.stack().end - SHALLOW
    }

    pub fn memory_limit(&self) -> Failure {
        Failure::memory_limit(self.regions.max_memory)
    }

    /// A thunk of a code that captures nothing.
    pub fn thunk(&mut self, code: &Code) -> Value {
        assert!(code.tag() == Tag::Thunk && code.waiting.fields == 0);
        // SAFETY: this is such a thunk's layout.
        unsafe { self.object(Tag::Thunk, &[address_of(&code.waiting), Value::EMPTY.bits()], 0) }
    }

    pub fn data(&mut self, data: Data) -> Result<Value, Failure> {
        let most_bytes = match &data {
            Data::Atom(atom) => atom.heap_bytes(),
            Data::Pairs(pieces) => pieces.iter().fold(0, |bytes, piece| {
                bytes + 4 * WORD + if let Piece::Atom(atom) = piece { atom.heap_bytes() } else { 0 }
            }),
        };
        self.check_room(most_bytes)?;
        Ok(data.build(self, Self::atom, Self::pair))
    }

    /// For memory that is taken where there can be no collection.
    pub fn check_room(&self, bytes: usize) -> Result<(), Failure> {
        let fits = self.nursery_bytes() + bytes <= self.regions.max_memory;
        if fits { Ok(()) } else { Err(self.memory_limit()) }
    }

    pub(super) fn used(&self, space: Space) -> usize {
        space.next - self.regions.layout.range(space.region).start
    }

    fn nursery_bytes(&self) -> usize {
        self.used(Space { region: NURSERY, next: self.registers.next.get() })
            + self.new_foreign_bytes
    }

    /// What only a major collection frees.
    fn old_bytes(&self) -> usize {
        self.used(self.old) + self.old_owned.bytes + self.statics.made_bytes
    }

    /// The memory needed, apart from the stack. Objects count twice, since they are copied.
    fn footprint(&self) -> usize {
        let copied = self.used(self.old) + 2 * self.used(self.survivors);
        self.old_bytes() + copied + self.young_owned.bytes + self.nursery_size
    }

    /// Collects if that is due, checks the memory limit, and sets the next pause.
    pub fn pause(&mut self, roots: &mut Roots, largest_frame: usize) -> Result<(), Failure> {
        let max_memory = self.regions.max_memory;
        let frames = roots.paused.map_or(0, |paused| self.stack().end - paused.frame_pointer());
        self.deepest = self.deepest.min(self.stack().end - frames);
        let stack = frames + roots.held.bytes();
        let is_tight = self.footprint() + stack > max_memory;
        if is_tight || self.nursery_bytes() >= self.nursery_size {
            // While the old space is small, going through it costs less than what its dead objects
            // would keep alive.
            let is_cheap = self.major_work(roots, stack) <= self.nursery_size / 16;
            if is_tight || is_cheap || self.old_bytes() >= self.next_major {
                self.collect_all(roots, Purpose::Major, stack);
                // With less to spare than this, a run would do little but collect.
                if self.footprint() + stack > max_memory - max_memory / 8 {
                    return Err(self.memory_limit());
                }
            } else {
                self.collect(roots, Purpose::Minor);
            }
        }
        // Each routine takes a word when it starts, and has at most a helper's frame beside its
        // own.
        let safe_for_stack = (SLACK / 2 / (2 * largest_frame)).max(1) * WORD;
        let slice = self.nursery_size.saturating_sub(self.nursery_bytes()).min(SLICE);
        self.registers.limit.set(self.registers.next.get() + slice.min(safe_for_stack));
        Ok(())
    }

    /// After a failure, makes every thunk that was under evaluation wait again.
    pub fn recover(&mut self, roots: &mut Roots) {
        self.collect_all(roots, Purpose::Recovery, 0);
    }

    /// About how many bytes a major collection has to go through, beyond those of a minor one.
    fn major_work(&self, roots: &Roots, stack: usize) -> usize {
        self.old_bytes() + stack / 2 + roots.codes.count() * 4 * WORD
    }

    fn collect_all(&mut self, roots: &mut Roots, purpose: Purpose, stack: usize) {
        let nursery = Space { region: NURSERY, next: self.registers.next.get() };
        let emptied = [self.old, self.survivors, nursery];
        self.collect(roots, purpose);
        self.live_bytes = self.old_bytes() + self.used(self.survivors) + stack;
        self.next_major = self.old_bytes() + self.major_work(roots, stack);
        let top = roots.paused.map_or(self.stack().end, Evaluation::frame_pointer);
        // SAFETY: these spaces have just been emptied, and nothing is far below the top frame.
        unsafe {
            for space in emptied {
                let kept = self.sizes.most_nursery + SLICE;
                self.regions.release(space.next - self.used(space) + kept..space.next);
            }
            self.regions.release(self.deepest..top - SHALLOW);
        }
        self.deepest = top;
    }

    fn collect(&mut self, roots: &mut Roots, purpose: Purpose) {
        let old = self.used(self.old);
        Collector::run(self, roots, purpose);
        self.new_foreign_bytes = 0;
        #[cfg(test)]
        self.check(roots);
        self.registers.next.set(self.regions.layout.range(NURSERY).start);
        self.registers.limit.set(0);

        let promoted = if purpose == Purpose::Minor { self.used(self.old) - old } else { 0 };
        let copied = promoted + self.used(self.survivors);
        // A large nursery saves copying but misses the cache, which only large live data does
        // anyway.
        let Sizes { least_nursery, most_nursery } = self.sizes;
        let most_nursery = (2 * self.live_bytes).clamp(least_nursery, most_nursery);
        if copied > self.nursery_size / 16 {
            self.nursery_size = most_nursery.min(self.nursery_size * 2);
        } else if copied < self.nursery_size / 128 {
            self.nursery_size = least_nursery.max(self.nursery_size / 2);
        }
    }
}

// SAFETY: the nursery's region has room for the limit and the slack. `check_room` guards whatever
// may be large, and compiled code pauses before it has used the slack.
unsafe impl Allocator for &Registers {
    #[inline]
    fn allocate(&mut self, words: usize) -> usize {
        self.next.replace(self.next.get() + words * WORD)
    }
}

// SAFETY: it is the same nursery.
unsafe impl Allocator for Heap {
    fn allocate(&mut self, words: usize) -> usize {
        (&*self.registers).allocate(words)
    }
}

impl Store for Heap {
    fn symbol(&mut self, name: Symbol) -> Value {
        self.statics.intern(name, false)
    }

    fn own(&mut self, foreign: Value) {
        let before = self.young_owned.bytes;
        self.young_owned.add(foreign);
        self.new_foreign_bytes += self.young_owned.bytes - before;
        self.registers.count_work(self.young_owned.bytes - before);
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &foreign in self.young_owned.objects.iter().chain(&self.old_owned.objects) {
            // SAFETY: each is listed once, and the engine is going.
            unsafe { drop_foreign(foreign) }
        }
    }
}
