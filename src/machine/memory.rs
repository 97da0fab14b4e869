//! The paper's μ: cells in blocks from an arena, and a bitmap of which ones are free.
//!
//! An arena frees nothing, so cells are reused in place. The collector marks the live ones, and
//! allocation then hands out the unmarked ones in order. It never fails and never collects: it only
//! notes that a collection is due, for Eval to run when all its roots are in sight.

use std::cell::Cell;

use arrayvec::ArrayVec;
use typed_arena::Arena;

use super::atoms::Atoms;
use super::cell::{Address, Alist, Content};
use super::packed::Packed;
use crate::atom::{Atom, Data};
use crate::term::TermId;

const BLOCK_CELLS: usize = 1 << 12;
pub const CELL_BYTES: usize = size_of::<Packed>();
/// Collections are at least this many cells apart, if the memory limit allows.
pub const LEAST_ALLOWANCE: usize = 1 << 15;

type Block = [Cell<Packed>; BLOCK_CELLS];
type Blocks<'arena> = Vec<&'arena Block>;

self_cell::self_cell!(
    struct Store {
        owner: Arena<Block>,
        #[covariant]
        dependent: Blocks,
    }
);

/// A set of small numbers.
#[derive(Clone, Default)]
pub struct Bitmap(pub Vec<u64>);

impl Bitmap {
    pub fn with_room(members: usize) -> Self {
        Self(vec![0; members.div_ceil(64)])
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    /// Returns whether the member is new.
    #[inline]
    pub fn insert(&mut self, member: usize) -> bool {
        let new = !self.contains(member);
        self.0[member / 64] |= 1 << (member % 64);
        new
    }

    #[inline]
    pub fn remove(&mut self, member: usize) {
        self.0[member / 64] &= !(1 << (member % 64));
    }
}

pub struct Memory {
    store: Store,
    pub atoms: Atoms,
    /// The cells that the last collection found live.
    pub marks: Bitmap,
    pub live_cells: usize,
    /// The marked cells that have not been rewritten since, if the next collection is a partial one.
    pub unchanged: Bitmap,
    /// The cells that have left `unchanged`. Only these can lead from a marked cell to a new one.
    pub changed: Vec<Address>,
    /// The cells that Eval has stacked.
    pub waiting: Bitmap,
    /// The free cells among the 64 that end at `cursor`.
    free: u64,
    cursor: u32,
    /// How many more cells may be taken before a collection is due.
    allowance: isize,
}

impl Memory {
    pub fn new(max_memory: usize) -> Self {
        let (atoms, marks, live_cells, unchanged, changed, waiting) = Default::default();
        let store = Store::new(Arena::new(), |_| Vec::new());
        let mut memory = Self {
            store,
            atoms,
            marks,
            live_cells,
            unchanged,
            changed,
            waiting,
            free: 0,
            cursor: 0,
            allowance: 0,
        };
        memory.grow();
        memory.restart(LEAST_ALLOWANCE.min(max_memory / CELL_BYTES / 2));
        memory
    }

    #[inline(always)]
    pub fn get(&self, cell: Address) -> Content {
        self.packed(cell).unpack()
    }

    #[inline(always)]
    pub fn packed(&self, cell: Address) -> Packed {
        self.cell(cell).get()
    }

    #[inline(always)]
    pub fn set(&mut self, cell: Address, content: impl Into<Packed>) {
        self.cell(cell).set(content.into());
        if self.unchanged.contains(cell.index()) {
            self.note_change(cell);
        }
    }

    /// Takes a cell's content, which has to be put back with `set`.
    #[inline(always)]
    pub fn vacate(&mut self, cell: Address) {
        self.cell(cell).set(Packed::VACANT);
    }

    #[inline(never)]
    fn note_change(&mut self, cell: Address) {
        self.unchanged.remove(cell.index());
        self.changed.push(cell);
    }

    #[inline(always)]
    fn cell(&self, cell: Address) -> &Cell<Packed> {
        &self.store.borrow_dependent()[cell.index() / BLOCK_CELLS][cell.index() % BLOCK_CELLS]
    }

    #[inline(always)]
    pub fn allocate(&mut self, content: impl Into<Packed>) -> Address {
        let content = content.into();
        if self.free == 0 {
            self.find_free_cells();
        }
        let cell = Address(self.cursor - 64 + self.free.trailing_zeros());
        self.free &= self.free - 1;
        self.cell(cell).set(content);
        cell
    }

    #[inline(never)]
    fn find_free_cells(&mut self) {
        while self.free == 0 {
            let word = self.cursor as usize / 64;
            if word == self.marks.0.len() {
                self.grow();
            }
            self.free = !self.marks.0[word];
            self.cursor += 64;
        }
        self.allowance -= self.free.count_ones() as isize;
    }

    #[cold]
    fn grow(&mut self) {
        self.store.with_dependent_mut(|arena, blocks| {
            blocks.push(arena.alloc([const { Cell::new(Packed::VACANT) }; BLOCK_CELLS]))
        });
        for bitmap in [&mut self.marks, &mut self.unchanged, &mut self.waiting] {
            bitmap.0.extend([0; BLOCK_CELLS / 64]);
        }
    }

    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allowance < 0
    }

    /// Starts to hand out the unmarked cells, `allowance` of them before the next collection.
    pub fn restart(&mut self, allowance: usize) {
        self.marks.insert(Address::NONE.index());
        (self.free, self.cursor, self.allowance) = (0, 0, allowance as isize);
    }

    /// The alist ξ π θ. The variable's name is not kept: its position stands for it.
    #[inline(always)]
    pub fn bind(&mut self, cell: Address, alist: Alist) -> Alist {
        Alist(self.allocate(Content::Link(cell, alist.0)))
    }

    #[inline(always)]
    pub fn link(&self, link: Address) -> (Address, Address) {
        self.packed(link).link()
    }

    #[inline(always)]
    pub fn look_up(&self, position: u32, alist: Alist) -> Address {
        let mut link = self.link(alist.0);
        for _ in 0..position {
            link = self.link(link.1);
        }
        link.0
    }

    #[inline(always)]
    pub fn form(&mut self, site: TermId, operands: &[Address]) -> Content {
        let rest = match *operands {
            [_, second] => second,
            [_, second, third] => self.allocate(Content::Link(second, third)),
            _ => Address::NONE,
        };
        Content::Form { site, first: operands[0], rest }
    }

    #[inline]
    pub fn operands(&self, first: Address, rest: Address) -> ArrayVec<Address, 3> {
        let mut operands = ArrayVec::new();
        operands.push(first);
        match self.get(rest) {
            _ if rest == Address::NONE => {}
            Content::Link(second, third) => operands.extend([second, third]),
            _ => operands.push(rest),
        }
        operands
    }

    pub fn quote(&mut self, atom: Atom) -> Content {
        // Large atoms bring the next collection nearer, as cells do.
        self.allowance -= (atom.heap_bytes() / CELL_BYTES) as isize;
        self.atoms.quote(atom)
    }

    /// Builds finished data, and adds the cells that it takes to `made`.
    pub fn build(&mut self, data: Data, made: &mut Vec<Address>) -> Content {
        data.build(
            &mut (self, made),
            |(memory, _), atom| memory.quote(atom),
            |(memory, made), car, cdr| {
                let (car, cdr) = (memory.allocate(car), memory.allocate(cdr));
                made.extend([car, cdr]);
                Content::Cons(car, cdr)
            },
        )
    }
}
