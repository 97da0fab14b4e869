//! For tests: checks the whole heap after a collection, and spoils the spaces that it emptied.

use std::collections::HashSet;
use std::ptr::with_exposed_provenance_mut;

use super::heap::{Heap, Roots, Space};
use super::regions::{NURSERY, OUTSIDE, REMEMBERED};
use super::stack::frames;
use crate::native::value::{STATE, Shape, Tag, Value, WORD};

/// A pair at an address that is never mapped.
const POISON: usize = 0xdead_0000_0000_0002;

#[derive(Default)]
pub struct Checks {
    pub are_on: bool,
    pub collections: usize,
    /// The most bytes of objects that a collection has left.
    pub most_kept: usize,
    /// Where the spaces ended after the collection before.
    earlier: Vec<Space>,
}

impl Heap {
    pub(super) fn check(&mut self, roots: &Roots) {
        self.checks.collections += 1;
        let kept = self.used(self.old) + self.used(self.survivors) + self.statics.made_bytes;
        let kept = kept + self.old_owned.bytes + self.young_owned.bytes;
        self.checks.most_kept = self.checks.most_kept.max(kept);
        if self.checks.are_on {
            self.poison();
            self.check_reachable(roots);
        }
    }

    fn poison(&mut self) {
        let live = [self.old, self.survivors];
        let mut emptied = std::mem::replace(&mut self.checks.earlier, live.into());
        emptied.retain(|space| live.iter().all(|kept| kept.region != space.region));
        emptied.push(Space { region: NURSERY, next: self.registers.next.get() });
        for space in emptied {
            for address in (space.next - self.used(space)..space.next).step_by(WORD) {
                // SAFETY: the word is in a space that has been emptied.
                unsafe { with_exposed_provenance_mut::<usize>(address).write(POISON) }
            }
        }
    }

    fn check_reachable(&self, roots: &Roots) {
        let layout = self.regions.layout;
        let list = layout.range(REMEMBERED).start..self.registers.remembered.get();
        // SAFETY: the collector has written these words.
        let listed = |address| unsafe { with_exposed_provenance_mut::<usize>(address).read() };
        let remembered: HashSet<usize> = list.step_by(WORD).map(listed).collect();
        let is_young = |it: Value| it.as_integer().is_none() && layout.young().contains(&it.bits());

        let mut waiting: Vec<Value> = (roots.codes.iter())
            .filter(|(_, code)| code.waiting.fields == 0)
            .map(|(_, code)| code.object())
            .collect();
        waiting.extend(&roots.held.values);
        assert!(!roots.held.values[..roots.held.settled].iter().any(|&value| is_young(value)));
        let mut is_settled = false;
        // SAFETY: code that has paused is at a safepoint.
        for frame in roots.paused.into_iter().flat_map(|it| unsafe { frames(it.frame_pointer()) }) {
            is_settled |= frame.is_settled();
            for &slot in &roots.records[frame.record()].slots {
                // SAFETY: the record says that the slot holds a value.
                let value = unsafe { frame.slot(slot).read() };
                assert!(!(is_settled && is_young(value)), "a settled frame holds a young value");
                waiting.push(value);
            }
        }

        let mut seen = HashSet::new();
        while let Some(value) = waiting.pop() {
            if value.as_integer().is_some() || value == Value::EMPTY || !seen.insert(value) {
                continue;
            }
            let region = layout.region_of(value.bits());
            let holds = |space: &Space| space.region == region && value.address() < space.next;
            assert_ne!(value.bits(), POISON);
            assert!(
                region == OUTSIDE || [self.old, self.survivors].iter().any(holds),
                "it dangles"
            );
            for slot in slots(value).map(|word| value.word::<Value>(word)) {
                // SAFETY: the object is in a live space, and this is one of its slots.
                let part = unsafe { slot.read() };
                let is_known = is_young(value) || remembered.contains(&slot.addr());
                assert!(is_known || !is_young(part), "an old slot has been forgotten");
                waiting.push(part);
            }
        }
    }
}

fn slots(value: Value) -> std::ops::Range<usize> {
    let head = value.tag().header_words();
    match value.descriptor().map(|descriptor| (descriptor.shape, descriptor.fields as usize)) {
        None if value.tag() == Tag::Pair => 0..2,
        Some((Shape::Code(_) | Shape::Selector(..), fields)) => head..head + fields,
        Some((Shape::Busy(_) | Shape::Spent, _)) => STATE..head,
        Some((Shape::Resolved, _)) => panic!("a resolved selector has been left"),
        _ => 0..0,
    }
}
