//! Passes data in, and counts the work that each strategy does on it.

use hyperpure::lexpr::Value;
use hyperpure::{Error, Interpreter, Options, Rule, Strategy};

fn main() -> Result<(), Error> {
    for strategy in [Strategy::Lazy, Strategy::Eager, Strategy::Name] {
        let mut options = Options::default();
        options.strategy = strategy;
        let mut lisp = Interpreter::new(options)?;
        lisp.define("x", &Value::from(7))?;
        let answer =
            lisp.evaluate("(let ((used (* x x)) (unused (+ x 1))) (list used used used))")?;
        let operations = lisp.counts().unwrap_or_default().rule(Rule::P);
        println!("{strategy:?}: {answer}, operations: {operations}");
    }
    Ok(())
}
