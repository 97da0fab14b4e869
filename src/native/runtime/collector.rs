//! A copying collection, of the young generation or of both.
//!
//! It goes depth first, which lays a list out in order, and it leaves behind every thunk that has
//! its value. A major collection also follows what code mentions, and resets each definition that
//! nothing can reach any more.
//!
//! Invariant: every slot outside the young generation that holds a young value is remembered.

use std::ptr::with_exposed_provenance_mut;

use super::atoms::{FOREIGN_WORDS, drop_foreign};
use super::big::Big;
use super::heap::{Heap, Held, Owned, Roots, Space};
use super::regions::{Layout, NURSERY, OUTSIDE, REMEMBERED, SURVIVORS};
use super::stack::{Frame, Record, frames};
use super::statics::mark_symbol;
use super::text;
use crate::native::code::{CodeId, Codes};
use crate::native::value::{Part, STATE, Shape, Tag, Value, WORD, address_of};

/// In the first word of an object with a descriptor: the rest of the word is where it has moved to.
const MOVED: usize = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Minor,
    Major,
    /// A major collection in which the thunks under evaluation go back to waiting.
    Recovery,
}

/// Invariant of all the `unsafe` below: every value met is one that a root leads to, so its object
/// is whole, or has been moved in this collection; and each space has room for all that is copied.
pub struct Collector<'a> {
    layout: Layout,
    purpose: Purpose,
    /// A bit for each region that is being emptied.
    condemned: u32,
    old: Space,
    survivors: Space,
    /// The top of the remembered slots.
    remembered: *mut *mut Value,
    /// The slots in copied or static objects that have yet to be traced.
    slots: Vec<*mut Value>,
    codes: &'a Codes,
    is_marked: Vec<bool>,
    newly_marked: Vec<CodeId>,
    /// Whether a thunk under evaluation keeps its fields.
    keeps_fields: bool,
    spent: usize,
}

impl<'a> Collector<'a> {
    pub fn run(heap: &mut Heap, roots: &mut Roots<'a>, purpose: Purpose) {
        let layout = heap.regions.layout;
        let other = |space: Space| Space {
            region: space.region ^ 1,
            next: layout.range(space.region ^ 1).start,
        };
        let is_major = purpose != Purpose::Minor;
        let remembered = with_exposed_provenance_mut(layout.range(REMEMBERED).start);
        let mut collector = Self {
            layout,
            purpose,
            condemned: 1 << NURSERY
                | 1 << heap.survivors.region
                | u32::from(is_major) << heap.old.region,
            old: if is_major { other(heap.old) } else { heap.old },
            survivors: other(heap.survivors),
            remembered,
            slots: Vec::new(),
            codes: roots.codes,
            is_marked: vec![false; if is_major { roots.codes.count() } else { 0 }],
            newly_marked: Vec::new(),
            keeps_fields: roots.scheduled.is_none(),
            spent: address_of(&*heap.spent),
        };
        if !is_major {
            let count = (heap.registers.remembered.get() - remembered.addr()) / WORD;
            // SAFETY: the write barrier and the last collection wrote so many.
            collector.slots.extend(unsafe { std::slice::from_raw_parts(remembered, count) });
        }
        collector.trace_roots(roots);
        collector.sweep(heap);
        (heap.old, heap.survivors) = (collector.old, collector.survivors);
        heap.registers.remembered.set(collector.remembered.addr());
    }

    fn is_major(&self) -> bool {
        self.purpose != Purpose::Minor
    }

    fn trace_roots(&mut self, roots: &mut Roots) {
        match roots.scheduled.filter(|_| self.is_major()) {
            Some(scheduled) => scheduled.iter().for_each(|&code| self.mark(code)),
            None if self.is_major() => self.codes.iter().for_each(|(code, _)| self.mark(code)),
            None => {}
        }
        self.trace_held(roots.held);
        self.drain();
        // What only the stack leads to does not outlive a failure, so it never has to start again.
        self.keeps_fields &= !self.is_major();
        if let Some(paused) = roots.paused {
            // SAFETY: code that has paused is at a safepoint.
            self.trace_frames(unsafe { frames(paused.frame_pointer()) }, roots.records);
        }
    }

    fn trace_held(&mut self, held: &mut Held) {
        let first = if self.is_major() { 0 } else { held.settled };
        for value in &mut held.values[first..] {
            *value = self.evacuate(*value, false);
        }
        held.settled =
            first + held.values[first..].iter().take_while(|&&it| !self.is_young(it)).count();
    }

    /// A minor collection stops at the first settled frame, so a deep stack is scanned only once.
    fn trace_frames(&mut self, frames: impl Iterator<Item = Frame> + Clone, records: &[Record]) {
        let (mut seen, mut unsettled) = (0, 0);
        for frame in frames.clone() {
            if frame.is_settled() && !self.is_major() {
                break;
            }
            seen += 1;
            frame.set_settled(true);
            let record = &records[frame.record()];
            for slot in record.slots.iter().map(|&slot| frame.slot(slot)) {
                // SAFETY: the record says that the slot holds a live value.
                let value = unsafe { self.trace(slot, false) };
                if self.is_young(value) {
                    unsettled = seen;
                }
            }
            if self.is_major() {
                record.codes.iter().for_each(|&code| self.mark(code));
            }
            self.drain();
        }
        frames.take(unsettled).for_each(|frame| frame.set_settled(false));
    }

    /// # Safety
    /// The slot holds a live value.
    #[inline(always)]
    unsafe fn trace(&mut self, slot: *mut Value, promotes: bool) -> Value {
        // SAFETY: as the caller says.
        unsafe {
            *slot = self.evacuate(*slot, promotes);
            *slot
        }
    }

    fn drain(&mut self) {
        loop {
            while let Some(slot) = self.slots.pop() {
                let is_old = self.layout.region_of(slot.addr()) != self.survivors.region;
                // What an old object holds would stay until the next major collection anyway.
                // SAFETY: only slots that hold values are listed.
                let value = unsafe { self.trace(slot, is_old && !self.is_major()) };
                if is_old && self.is_young(value) {
                    // SAFETY: the region has a word for each slot that the old space can have.
                    unsafe { self.remembered.write(slot) };
                    self.remembered = self.remembered.wrapping_add(1);
                }
            }
            let Some(code) = self.newly_marked.pop() else { return };
            self.trace_code(code);
        }
    }

    #[inline]
    fn mark(&mut self, code: CodeId) {
        if self.is_major() && !std::mem::replace(&mut self.is_marked[code.0 as usize], true) {
            self.newly_marked.push(code);
        }
    }

    /// A definition that has been started needs its state, and no longer what its code mentions.
    fn trace_code(&mut self, id: CodeId) {
        let code = &self.codes[id];
        let object = code.object();
        if self.purpose == Purpose::Recovery && object.evaluated().is_none() {
            code.reset();
        }
        if object.descriptor().is_some_and(|own| own.shape == Shape::Busy(id)) {
            self.slots.push(object.word(STATE));
        } else {
            code.mentions.iter().for_each(|&mentioned| self.mark(mentioned));
        }
    }

    #[inline]
    pub(super) fn is_condemned(&self, value: Value) -> bool {
        value.as_integer().is_none()
            && self.condemned >> self.layout.region_of(value.bits()) & 1 == 1
    }

    #[inline]
    fn is_young(&self, value: Value) -> bool {
        let region = self.layout.region_of(value.bits());
        value.as_integer().is_none() && (SURVIVORS[0]..=NURSERY).contains(&region)
    }

    /// Where a condemned object is now, if it has been moved. A double is just copied again.
    #[inline]
    pub(super) fn moved(&self, value: Value) -> Option<Value> {
        // SAFETY: see the type. A moved pair has an empty CAR, and its new self as its CDR.
        unsafe {
            let first = value.word::<usize>(0).read();
            match value.tag() {
                Tag::Pair if first == Value::EMPTY.bits() => value.part(Part::Cdr),
                tag @ (Tag::Thunk | Tag::Object) if first & MOVED != 0 => {
                    Some(Value::at(first & !MOVED, tag))
                }
                _ => None,
            }
        }
    }

    /// Returns what is to stand in the value's place.
    #[inline(always)]
    fn evacuate(&mut self, mut value: Value, promotes: bool) -> Value {
        if value.is_thunk() && self.is_condemned(value) {
            value = self.see_through(value);
        }
        if !self.is_condemned(value) {
            if self.is_major() {
                self.note(value);
            }
            return value;
        }
        if let Some(moved) = self.moved(value) {
            return moved;
        }
        let promotes = promotes || self.layout.region_of(value.bits()) != NURSERY;
        // SAFETY: see the type.
        unsafe {
            match value.tag() {
                Tag::Double => self.copy(value, 1, promotes),
                Tag::Pair => {
                    let copy = self.copy(value, 2, promotes);
                    value.word::<[Value; 2]>(0).write([Value::EMPTY, copy]);
                    self.list_slots(copy, 0..2);
                    copy
                }
                _ => self.copy_described(value, promotes),
            }
        }
    }

    /// Marks what is not in the heap, and what it leads to.
    #[inline]
    fn note(&mut self, value: Value) {
        if self.layout.region_of(value.bits()) == OUTSIDE {
            match value.descriptor().map(|descriptor| descriptor.shape) {
                Some(Shape::Code(code) | Shape::Busy(code)) => self.mark(code),
                Some(Shape::Symbol) => mark_symbol(value),
                _ => {}
            }
        }
    }

    /// # Safety
    /// The object has so many words.
    #[inline(always)]
    unsafe fn copy(&mut self, value: Value, words: usize, promotes: bool) -> Value {
        let space = if promotes { &mut self.old } else { &mut self.survivors };
        // SAFETY: see the type.
        unsafe {
            let copy = Value::at(space.next, value.tag());
            space.next += words * WORD;
            // Most objects are too short to be worth a call of `memcpy`.
            for word in 0..words {
                copy.word::<usize>(word).write(value.word::<usize>(word).read_volatile());
            }
            copy
        }
    }

    /// The first slot is traced first, so that only the CDRs on the way down a list have to wait.
    ///
    /// # Safety
    /// These words of the object hold values.
    #[inline(always)]
    unsafe fn list_slots(&mut self, object: Value, words: std::ops::Range<usize>) {
        for slot in words.rev().map(|word| object.word::<Value>(word)) {
            // SAFETY: as the caller says.
            if unsafe { slot.read() }.as_integer().is_none() {
                self.slots.push(slot);
            }
        }
    }

    /// # Safety
    /// It is a thunk without a value or an object, and has not been moved.
    #[inline(always)]
    unsafe fn copy_described(&mut self, value: Value, promotes: bool) -> Value {
        let mut descriptor = value.descriptor().expect("it is a thunk or an object");
        let (head, mut header) = (value.tag().header_words(), address_of(descriptor));
        let mut slots = head..head + descriptor.fields as usize;
        let mut words = slots.end;
        match descriptor.shape {
            Shape::Code(code) | Shape::Selector(code, _) => self.mark(code),
            Shape::Busy(code) if self.purpose == Purpose::Recovery => {
                descriptor = &self.codes[code].waiting;
                header = address_of(descriptor);
            }
            Shape::Busy(_) if self.keeps_fields => slots.start = STATE,
            Shape::Busy(_) | Shape::Spent => {
                (header, words, slots) = (self.spent, head, STATE..head)
            }
            Shape::Big => words = Big::of(value).map_or(0, Big::words),
            Shape::Text => words = text::as_str(value).map_or(0, text::words),
            Shape::Foreign => words = FOREIGN_WORDS,
            Shape::Truth | Shape::Symbol | Shape::Resolved => unreachable!("it is never copied"),
        }
        // SAFETY: the shape has told the object's words and slots.
        unsafe {
            let copy = self.copy(value, words, promotes);
            copy.word::<usize>(0).write(header);
            if value.is_thunk() && slots.start != STATE {
                copy.word::<Value>(STATE).write(Value::EMPTY);
            }
            value.word::<usize>(0).write(copy.address() | MOVED);
            self.list_slots(copy, slots);
            copy
        }
    }

    /// Frees what has not been reached and is not freed by being left behind.
    fn sweep(&mut self, heap: &mut Heap) {
        let mut owned = std::mem::take(&mut heap.young_owned.objects);
        heap.young_owned = Owned::default();
        if self.is_major() {
            owned.append(&mut std::mem::take(&mut heap.old_owned).objects);
            heap.statics.sweep_symbols();
            let unmarked = self.codes.iter().filter(|(code, _)| !self.is_marked[code.0 as usize]);
            unmarked.for_each(|(_, code)| code.reset());
        }
        for foreign in owned {
            match self.moved(foreign) {
                Some(moved) if self.is_young(moved) => heap.young_owned.add(moved),
                Some(moved) => heap.old_owned.add(moved),
                // SAFETY: it is listed once, and nothing leads to it.
                None => unsafe { drop_foreign(foreign) },
            }
        }
    }
}
