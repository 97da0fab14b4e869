//! The collector's way past thunks: those that have a value, and those that only wait to take a
//! part of a pair that has been evaluated.
//!
//! Without the second, the unread half of a `span` or a `partition` would keep alive all of the
//! half that has been read. The cure is from Wadler's "Fixing Some Space Leaks with a Garbage
//! Collector".

use super::collector::Collector;
use crate::native::value::{Classes, Descriptor, STATE, Shape, Tag, Value, address_of};

static RESOLVED: Descriptor = Descriptor::new(Shape::Resolved, Classes::THUNK);

/// How deep a selector of a selector is followed.
const MOST_NESTED: usize = 8;

impl Collector<'_> {
    /// The value or the thunk that a condemned thunk comes down to.
    #[inline(always)]
    pub(super) fn see_through(&self, thunk: Value) -> Value {
        match (thunk.evaluated(), self.shape(thunk)) {
            (Some(value), _) => value,
            (None, Some(Shape::Selector(..) | Shape::Resolved)) => self.resolve(thunk, MOST_NESTED),
            _ => thunk,
        }
    }

    /// The shape of a condemned thunk that has not been moved.
    #[inline(always)]
    fn shape(&self, value: Value) -> Option<Shape> {
        let is_here = value.is_thunk() && self.is_condemned(value) && self.moved(value).is_none();
        is_here.then(|| value.descriptor()).flatten().map(|descriptor| descriptor.shape)
    }

    /// The end of a chain of resolved selectors, to which all of them are then made to point.
    fn end_of_chain(&self, start: Value) -> Value {
        let link = |value: Value| {
            (self.shape(value) == Some(Shape::Resolved)).then(|| value.word::<Value>(STATE))
        };
        let (mut end, mut next) = (start, start);
        // SAFETY: a thunk has a state. That of a resolved one is ours, as it is never copied.
        unsafe {
            while let Some(state) = link(end) {
                end = state.read();
            }
            while let Some(state) = link(next) {
                next = state.replace(end);
            }
        }
        end
    }

    fn resolve(&self, start: Value, depth: usize) -> Value {
        let mut current = self.end_of_chain(start);
        while let Some(part) = self.selected(current, depth) {
            let part = self.end_of_chain(part);
            // A selector that comes down to itself is a black hole, and is left to say so.
            if part == current {
                break;
            }
            // SAFETY: it is a condemned thunk, so all that points to it comes this way.
            unsafe {
                current.word::<usize>(0).write(address_of(&RESOLVED));
                current.word::<Value>(STATE).write(part);
            }
            current = part;
        }
        let end = self.end_of_chain(start);
        end.evaluated().unwrap_or(end)
    }

    /// The part that a selector is waiting to take, if its pair is there.
    fn selected(&self, selector: Value, depth: usize) -> Option<Value> {
        let Shape::Selector(_, part) = self.shape(selector)? else { return None };
        // SAFETY: a selector's first field is its pair.
        let pair = unsafe { selector.word::<Value>(Tag::Thunk.header_words()).read() };
        let pair = self.resolve(pair, depth.checked_sub(1)?);
        let moved = if self.is_condemned(pair) { self.moved(pair) } else { None };
        moved.unwrap_or(pair).part(part)
    }
}
