//! Runs compiled code, and does what it asks for.

use std::ptr::with_exposed_provenance;

use corosensei::CoroutineResult;

use super::Native;
use super::code::Site;
use super::runtime::{
    Allocator, Evaluation, Fault, Request, apply, compute, operand, shown, waiting_sites,
};
use super::value::{Descriptor, Shape, Value};
use crate::engine::{Failure, FailureKind, Host, Progress};
use crate::term::{Program, Term};

/// A failure, and the form that failed if it is known.
type Stop = (Failure, Option<Site>);

impl Native {
    pub(super) fn evaluate(
        &mut self,
        thunk: Value,
        program: &Program,
        host: &mut dyn Host,
    ) -> Result<Value, Failure> {
        let (stack, stub) = (self.heap.stack(), self.generator.stubs.evaluate);
        // SAFETY: the evaluation ends with this call, and `&mut self` allows no second one.
        let mut evaluation =
            unsafe { Evaluation::new(stack, stub, self.heap.registers.clone(), thunk) };
        loop {
            let served = match evaluation.resume() {
                CoroutineResult::Return(value) => return Ok(value),
                CoroutineResult::Yield(request) => {
                    // SAFETY: the generator keeps every request in place, and never changes one.
                    self.serve(unsafe { &*request }, &evaluation, program, host)
                }
            };
            served.map_err(|stop| self.place(stop, &evaluation, program))?;
        }
    }

    fn serve(
        &mut self,
        request: &Request,
        evaluation: &Evaluation,
        program: &Program,
        host: &mut dyn Host,
    ) -> Result<(), Stop> {
        let unplaced = |failure| (failure, None);
        let result = match *request {
            Request::Compute(ref formula) => {
                let computed = compute(formula, &mut self.heap, self.limits);
                computed.map_err(|(failure, site)| (failure, Some(site)))?
            }
            Request::Pause => return self.pause(evaluation, host).map_err(unplaced),
            Request::Compile => return self.compile_callee().map_err(unplaced),
            Request::Read(stream, rest) => match host.read(stream).map_err(unplaced)? {
                Some(element) => {
                    let element = self.heap.data(element).map_err(unplaced)?;
                    let rest = self.heap.thunk(&self.compiler.workshop.codes[rest]);
                    self.heap.pair(element, rest)
                }
                None => Value::nil(),
            },
            // A scheduled run keeps nothing with which to restart what a failure has interrupted.
            Request::BlackHole => {
                return Err(unplaced(self.failure.take().unwrap_or_else(Failure::black_hole)));
            }
            Request::Fail(fault) => return Err(self.fault(fault, program)),
        };
        self.heap.registers.result.set(result);
        Ok(())
    }

    fn pause(&mut self, evaluation: &Evaluation, host: &mut dyn Host) -> Result<(), Failure> {
        let largest_frame = self.generator.largest_frame();
        let (heap, mut roots) = self.heap_and_roots(Some(evaluation));
        heap.pause(&mut roots, largest_frame)?;
        host.poll(Progress::default())
    }

    fn compile_callee(&mut self) -> Result<(), Failure> {
        // SAFETY: the caller has left a code's descriptor there.
        let callee =
            unsafe { &*with_exposed_provenance::<Descriptor>(self.heap.registers.callee.get()) };
        let (Shape::Code(code) | Shape::Selector(code, _)) = callee.shape else {
            unreachable!("only what has a routine is compiled");
        };
        // The pause was set with no thought for this code's frame, or the time that compiling
        // takes.
        self.heap.registers.limit.set(0);
        self.generator.compile(
            code,
            &self.compiler.workshop.codes,
            self.compiler.loaded.has_doubles,
        )
    }

    #[cold]
    fn fault(&mut self, fault: Fault, program: &Program) -> Stop {
        let [site, value] = [0, 1].map(|input| self.heap.registers.inputs[input].get());
        let site = Site::from_value(site);
        let failure = match (fault, &program[site.term]) {
            (Fault::Unbound, Term::Unbound(unbound)) => Failure::unbound(unbound),
            (Fault::Unbound, _) => unreachable!("the site is the name"),
            (Fault::NoRule(operator), _) => {
                Failure::of_form(operator, &operand(value), &shown(value))
            }
            (Fault::NotAFunction, _) => Failure::not_a_function(&operand(value), &shown(value)),
            (Fault::Raised(primitive), _) => {
                apply(primitive, &[value], &mut self.heap, self.limits)
                    .expect_err("this primitive always refuses")
            }
        };
        (failure, Some(site))
    }

    /// Gives a failure its site and its chain of demands.
    #[cold]
    fn place(
        &self,
        (mut failure, site): Stop,
        evaluation: &Evaluation,
        program: &Program,
    ) -> Failure {
        let mut waiting = waiting_sites(evaluation, &self.generator.tables.records);
        let site = if failure.kind == FailureKind::BlackHole { waiting.next() } else { site };
        failure.site = failure.site.or(site.map(|site| site.term));
        let terms =
            |site: Site| [site.term].into_iter().chain(site.user.filter(|&it| it != site.term));
        let inlined_at = site.and_then(|site| site.user);
        failure.record_demands(inlined_at.into_iter().chain(waiting.flat_map(terms)), program);
        failure
    }
}
