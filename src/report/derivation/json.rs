//! A derivation's result and counts as one JSON object.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use crate::semantics::{Derivation, System};

/// All but the `order`.
pub fn summary(derivation: &Derivation) -> Value {
    let Derivation { system, answers, failure, tally, heap } = derivation;
    let uses = system.rules().iter().map(|&rule| (rule.to_string(), tally.uses(rule).into()));
    let mut object = json!({
        "system": system.name(),
        "outcome": derivation.outcome(),
        "answer": derivation.answer().map(|answer| &answer.printed),
        "answers": answers.iter().map(|answer| &answer.printed).collect::<Vec<_>>(),
        "value": derivation.answer().map(|answer| answer.value.to_string()),
        "steps": tally.steps,
        "beta_steps": derivation.beta_steps(),
        "rules": uses.collect::<Map<_, _>>(),
        "heap_size": heap.as_ref().map(|heap| heap.size),
    });
    if let Some(heap) = heap.as_ref().filter(|_| !matches!(system, System::NeedE | System::NeedG)) {
        object["heap"] = heap.entries.iter().map(ToString::to_string).collect();
    }
    if system.is_natural_semantics() {
        object["collected"] = tally.collected.into();
    }
    if *system == System::Denotation {
        let approximation = |(resource, value): &_| json!({"resource": resource, "value": value});
        object["approximations"] = tally.approximations.iter().map(approximation).collect();
    }
    if let Some(failure) = failure {
        object["message"] = failure.message.as_str().into();
    }
    object
}

/// The order may have many millions of rules, so it is never made a `Value`.
pub fn write(derivation: &Derivation, output: impl Write) -> io::Result<()> {
    let mut output = io::BufWriter::new(output);
    let summary = summary(derivation).to_string();
    write!(output, "{}", summary.strip_suffix('}').unwrap_or(&summary))?;
    if derivation.system.is_small_step() {
        write!(output, ",\"order\":[")?;
        for (number, rule) in derivation.tally.order.iter().enumerate() {
            write!(output, "{}\"{rule}\"", if number == 0 { "" } else { "," })?;
        }
        write!(output, "]")?;
    }
    writeln!(output, "}}")?;
    output.flush()
}
