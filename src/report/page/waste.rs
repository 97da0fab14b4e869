//! How often each expression of the source was evaluated, under lazy and under eager.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::span_json;
use crate::machine::{Address, Attention, Observer, Rule, Step, View};
use crate::term::{Program, SourceId, Span, Term, TermId};

/// For each term, the times that its evaluation began.
pub struct Tally(Vec<u64>);

impl Tally {
    pub fn new(program: &Program) -> Self {
        Self(vec![0; program.terms.len()])
    }
}

impl Observer for Tally {
    fn attention(&self) -> Attention {
        Attention::Work
    }

    fn after(&mut self, _: View, step: Step) {
        if matches!(step.rule, Rule::Fa | Rule::Fb | Rule::Fc | Rule::Fd | Rule::L) {
            self.0[step.site.index()] += 1;
        }
    }

    fn deferred(&mut self, view: View, _: Address, site: TermId) {
        // A selector was counted at its Fd.
        self.0[site.index()] += u64::from(!matches!(view.program[site], Term::Form(..)));
    }
}

/// Each place in the user's text that either run evaluated, with both counts.
pub fn spans(program: &Program, lazy: &Tally, eager: &Tally) -> Value {
    let mut places = BTreeMap::<Span, (u64, u64)>::new();
    for ((&span, &lazy), &eager) in program.spans.iter().zip(&lazy.0).zip(&eager.0) {
        if span.source != SourceId::PRELUDE && lazy + eager > 0 {
            // One form may be several terms, of which the outermost is evaluated most.
            let counts = places.entry(span).or_default();
            *counts = (counts.0.max(lazy), counts.1.max(eager));
        }
    }
    let place =
        |(span, (lazy, eager))| json!({ "span": span_json(span), "lazy": lazy, "eager": eager });
    places.into_iter().map(place).collect()
}
