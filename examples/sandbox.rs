//! Runs other people's programs within limits, and tells their failures apart.

use hyperpure::{Error, ErrorKind, FailureKind, Interpreter, Options};

const PROGRAMS: [&str; 4] = [
    "(write-lines (map string-upcase input-lines))",
    "(length (from 0))",
    "(include \"secrets.lisp\")",
    "(+ 1\n   (car 2))",
];

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    options.max_steps = Some(1_000_000);
    options.max_memory = 50 << 20;
    for program in PROGRAMS {
        let mut lisp = Interpreter::new(options.clone())?.with_input(&b"hello\n"[..]);
        let Err(error) = lisp.run("guest.lisp", program, std::io::stdout()) else { continue };
        match (error.kind(), error.location()) {
            (ErrorKind::Evaluation(FailureKind::StepLimit), _) => println!("too slow"),
            (_, Some(place)) => println!("line {}: {}", place.line, error.message()),
            (_, None) => println!("{}", error.message()),
        }
    }
    Ok(())
}
