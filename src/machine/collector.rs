//! Finds the paper's "free cells" by marking all the others.
//!
//! A FUNARG keeps only the bindings and the definitions that its expression mentions, as under rule
//! Collect of Lang's calculus. An alist may therefore point at free cells, but only from positions
//! that nothing will look up.
//!
//! To mark a large heap again and again is slow, so between its full collections come partial ones.
//! They leave the old marks standing, and mark only the cells that have been made since.

use super::cell::{Address, Alist, Content};
use super::eval::Frame;
use super::memory::{Bitmap, CELL_BYTES};
use super::pace::Survey;
use super::rules::Stepped;
use super::{Attention, Machine, Observer, State, View};
use crate::engine::Failure;
use crate::term::{Program, Term, TermId};

struct Marker<'a> {
    state: &'a State,
    program: &'a Program,
    cells: Bitmap,
    atoms: Bitmap,
    terms: Bitmap,
    unscanned: Vec<Address>,
    unsearched: Vec<TermId>,
    /// The effort so far, beyond one unit for each live cell.
    work: usize,
}

impl Marker<'_> {
    #[inline]
    fn cell(&mut self, cell: Address) {
        if self.cells.insert(cell.index()) {
            self.unscanned.push(cell);
        }
    }

    #[inline]
    fn term(&mut self, term: TermId) {
        if self.state.code.mentions_definitions(term) && self.terms.insert(term.index()) {
            self.unsearched.push(term);
        }
    }

    fn finish(&mut self) {
        loop {
            while let Some(cell) = self.unscanned.pop() {
                self.scan(cell);
            }
            let Some(term) = self.unsearched.pop() else { return };
            self.work += 1;
            match &self.program[term] {
                Term::Defined(definition) => self.cell(self.state.definitions[definition.index()]),
                other => other.parts().for_each(|part| self.term(part)),
            }
        }
    }

    #[inline]
    fn scan(&mut self, cell: Address) {
        let state = self.state;
        match state.memory.get(cell) {
            Content::Symbol(slot) | Content::Boxed(slot) => {
                self.atoms.insert(slot.0 as usize);
            }
            Content::Cons(first, rest)
            | Content::Form { first, rest, .. }
            | Content::Link(first, rest) => {
                self.cell(rest);
                self.cell(first);
            }
            Content::Copy { source, .. }
            | Content::Merged { source, .. }
            | Content::Call { source, .. } => self.cell(source),
            Content::Function(term, Alist(mut link)) | Content::Funarg(term, Alist(mut link)) => {
                self.term(term);
                for mentioned in state.code.mentions(term) {
                    // An alist's link is marked but never scanned, which would keep all that it binds.
                    self.cells.insert(link.index());
                    let bound;
                    (bound, link) = state.memory.link(link);
                    if mentioned {
                        self.cell(bound);
                    }
                }
            }
            Content::Integer(_) | Content::Double(_) | Content::Vacant => {}
        }
    }
}

impl State {
    /// The printer keeps a count beside each cell that it holds.
    pub(super) fn stack_bytes(&self) -> usize {
        size_of_val(self.stack.as_slice())
            + self.held.len() * (size_of::<Address>() + size_of::<u64>())
    }
}

impl<O: Observer> Machine<O> {
    /// Frees every cell that neither `current`, the stacks nor an expression to come can reach.
    #[inline(never)]
    pub(super) fn collect(&mut self, current: Address, program: &Program) -> Stepped {
        let mut cells = std::mem::take(&mut self.state.memory.marks);
        let changed = std::mem::take(&mut self.state.memory.changed);
        // An observer that counts live cells needs them exact.
        let is_unobserved = self.observer.attention() == Attention::Counts;
        let is_full = self.pace.next_is_full || !is_unobserved;
        if is_full {
            cells.0.fill(0);
        }
        let state = &self.state;
        let (atoms, work) = state.memory.atoms.marks();
        let terms = Bitmap::with_room(program.terms.len());
        let work = work + cells.0.len() + terms.0.len() + state.definitions.len();
        let mut marker = Marker {
            state,
            program,
            cells,
            atoms,
            terms,
            unscanned: vec![],
            unsearched: vec![],
            work,
        };
        let stacked = state.stack.iter().map(|(Frame::Waiting(cell) | Frame::Queued(cell))| cell);
        let kept = if self.scheduled.is_some() { &[][..] } else { &state.definitions };
        for &expression in self.scheduled.iter().flatten() {
            marker.work += 1;
            marker.term(expression);
        }
        if !is_full {
            marker.unscanned = changed;
        }
        let watched = self.observer.kept();
        for &root in stacked.chain(&state.held).chain(kept).chain(&watched).chain([&current]) {
            marker.cell(root);
            marker.finish();
        }

        let Marker { mut cells, atoms, work, .. } = marker;
        cells.remove(Address::NONE.index());
        let state = &mut self.state;
        for definition in state.definitions.iter_mut().filter(|cell| !cells.contains(cell.index()))
        {
            *definition = Address::NONE;
        }
        let live = cells.0.iter().map(|word| word.count_ones() as usize).sum();
        (state.memory.marks, state.memory.live_cells) = (cells, live);
        if is_full {
            state.counts.peak_live_cells = state.counts.peak_live_cells.max(live as u64);
        }

        let other_bytes = state.memory.atoms.sweep(&atoms, is_full) + state.stack_bytes();
        let survey = Survey {
            is_full,
            used: live + other_bytes / CELL_BYTES,
            work: work + state.stack.len() + state.held.len(),
        };
        let (allowance, has_room) = self.pace.plan(survey, is_unobserved);
        state.memory.restart(allowance);
        if self.pace.next_is_full {
            state.memory.unchanged.0.fill(0);
        } else {
            state.memory.unchanged.0.copy_from_slice(&state.memory.marks.0);
        }
        self.observer.collected(View::new(&self.state, program));
        if has_room { Ok(()) } else { Err(Failure::memory_limit(self.limits.max_memory)) }
    }
}
