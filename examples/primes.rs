//! Walks an infinite LISP list with Rust's iterators.

use hyperpure::{Error, Interpreter, Options};

fn main() -> Result<(), Error> {
    let mut lisp = Interpreter::new(Options::default())?;
    lisp.load("primes.lisp", include_str!("../lisp/primes.lisp"))?;
    for prime in lisp.elements("(primes (integers 2))")?.skip(100).take(3) {
        println!("{}", prime?);
    }
    Ok(())
}
