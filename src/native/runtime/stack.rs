//! The stack that compiled code runs on, and the frames on it.

use std::ops::Range;
use std::ptr::{with_exposed_provenance, with_exposed_provenance_mut};
use std::rc::Rc;

use corosensei::stack::{Stack, StackPointer};
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::{Registers, Request, short_cuts};
use crate::native::code::{CodeId, Site};
use crate::native::value::{Value, WORD, address_of};

/// The number of the record of the outermost frame.
pub const BOTTOM: usize = 0;
/// In a header: this frame and all beneath it hold only old values. A frame that runs again writes
/// a new header, without it, before it can be seen.
const SETTLED: usize = 1 << 63;

/// What a frame holds while it waits at one call.
#[derive(Default)]
pub struct Record {
    /// The words after the header that hold live values.
    pub slots: Vec<u32>,
    /// The codes that the rest of the routine mentions.
    pub codes: Vec<CodeId>,
    pub site: Option<Site>,
}

/// A frame of a suspended evaluation, known by the address of its header.
#[derive(Clone, Copy)]
pub struct Frame(*mut usize);

impl Frame {
    fn header(self) -> usize {
        // SAFETY: `frames` only gives frames that have a header.
        unsafe { self.0.read() }
    }

    pub fn record(self) -> usize {
        self.header() & !SETTLED
    }

    pub fn is_settled(self) -> bool {
        self.header() & SETTLED != 0
    }

    pub fn set_settled(self, is_settled: bool) {
        // SAFETY: as in `header`. Compiled code never reads it.
        unsafe { self.0.write(self.record() | if is_settled { SETTLED } else { 0 }) }
    }

    pub fn slot(self, slot: u32) -> *mut Value {
        self.0.wrapping_add(slot as usize).cast()
    }
}

/// The frames that wait for the one with this frame pointer, innermost first.
///
/// # Safety
/// It is a frame of a suspended evaluation, whose caller waits at a safepoint.
pub unsafe fn frames(mut frame_pointer: usize) -> impl Iterator<Item = Frame> + Clone {
    std::iter::from_fn(move || {
        let caller = Frame(with_exposed_provenance_mut(frame_pointer + 2 * WORD));
        (caller.record() != BOTTOM).then(|| {
            // SAFETY: a frame pointer points to the caller's. Every outer frame is at a safepoint.
            frame_pointer = unsafe { with_exposed_provenance::<usize>(frame_pointer).read() };
            caller
        })
    })
}

/// The forms that wait for the code that has suspended, innermost first.
pub fn waiting_sites<'a>(
    evaluation: &'a Evaluation,
    records: &'a [Record],
) -> impl Iterator<Item = Site> + 'a {
    let stub = with_exposed_provenance::<usize>(evaluation.frame_pointer());
    // SAFETY: the code that suspended may be at no safepoint, but its caller is.
    unsafe { frames(stub.read()) }.filter_map(|frame| records[frame.record()].site)
}

struct Region(Range<usize>);

// SAFETY: the region is mapped and aligned. It needs no guard page, since `Heap::pause` stops a run
// long before it is full.
unsafe impl Stack for Region {
    fn base(&self) -> StackPointer {
        StackPointer::new(self.0.end).expect("memory is not at 0")
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.0.start).expect("memory is not at 0")
    }
}

/// The evaluation of one thunk.
pub struct Evaluation {
    coroutine: Coroutine<(), *const Request, Value, Region>,
    registers: Rc<Registers>,
}

impl Evaluation {
    /// # Safety
    /// `stack` is the stack's region, which nothing else is using, `stub` is the stub `evaluate`,
    /// and both outlive the evaluation. `thunk` has no value yet.
    pub unsafe fn new(
        stack: Range<usize>,
        stub: usize,
        registers: Rc<Registers>,
        thunk: Value,
    ) -> Self {
        // SAFETY: that stub has this signature.
        let stub: extern "C" fn(Value) -> Value =
            unsafe { std::mem::transmute(with_exposed_provenance::<()>(stub)) };
        let way_out = registers.yielder.as_ptr();
        let coroutine = Coroutine::with_stack(Region(stack), move |yielder, ()| {
            // SAFETY: the evaluation keeps the registers alive.
            unsafe { way_out.write(address_of(yielder)) };
            stub(thunk)
        });
        Self { coroutine, registers }
    }

    /// Runs until there is a value, or else a request.
    #[inline]
    pub fn resume(&mut self) -> CoroutineResult<*const Request, Value> {
        self.coroutine.resume(())
    }

    pub(super) fn frame_pointer(&self) -> usize {
        assert!(self.coroutine.started() && !self.coroutine.done());
        self.registers.frame.get()
    }
}

impl Drop for Evaluation {
    fn drop(&mut self) {
        // SAFETY: nothing on the stack has anything to drop.
        unsafe { self.coroutine.force_reset() }
    }
}

/// Called by the stub of the same name, on the coroutine's stack.
pub extern "C" fn service(registers: &Registers, request: &Request) {
    if let Request::Compute(formula) = request
        && let Some(result) = short_cuts::compute(formula, registers)
    {
        return registers.result.set(result);
    }
    let yielder = with_exposed_provenance::<Yielder<(), *const Request>>(registers.yielder.get());
    // SAFETY: the running evaluation left its yielder there when it started.
    unsafe { &*yielder }.suspend(request);
}
