//! The library's interface.

mod error;
mod options;
mod values;

use std::io::{Read, Write};
use std::sync::atomic::Ordering;

use lexpr::Value;

use crate::atom::{Data, Operand, Symbol};
use crate::engine::{Extent, Failure, FailureKind, Host, Limits, Printer, Progress};
use crate::evaluator::Evaluator;
use crate::input::Input;
use crate::machine::Counts;
use crate::report::diagnostic::Diagnostic;
use crate::syntax::{Loaded, Loader, Problem, Role, Unit};
use crate::term::Stream;
pub use error::{Error, ErrorKind, Location};
pub use options::{Engine, Options};

/// Loaded definitions, and an engine to evaluate with.
///
/// A definition is evaluated at most once, and keeps its value from call to call. After any error
/// the interpreter is as usable as before. It keeps the text of every call until it is dropped.
pub struct Interpreter {
    loader: Loader,
    evaluator: Evaluator,
    world: World,
}

/// What a program can reach outside itself.
struct World {
    options: Options,
    input: Input,
}

/// The world during one call, with that call's output.
struct Call<'a> {
    world: &'a mut World,
    output: &'a mut dyn Write,
}

impl Interpreter {
    /// An interpreter that holds the prelude.
    ///
    /// It fails if the options ask for the native engine where there is none, or together with a
    /// strategy or a step limit that only the cell machine has.
    pub fn new(options: Options) -> Result<Self, Error> {
        let evaluator =
            options.evaluator().map_err(|why| Error::new(ErrorKind::Unsupported, why))?;
        let mut loader = Loader::default();
        loader.may_include = options.allow_include;
        let input = Input::new(
            &options.arguments,
            Err("the program has been given no input"),
            options.limits(),
        );
        Ok(Self { loader, evaluator, world: World { options, input } })
    }

    /// Gives `input-lines` and `input-data` their bytes, which are read only on demand.
    pub fn with_input(mut self, input: impl Read + 'static) -> Self {
        self.world.input.connect(Box::new(input));
        self
    }

    /// Loads the definitions of a program, and returns the warnings. Its expressions are not run.
    ///
    /// `name` is the source's name in messages, and the path that its `include`s are relative to.
    /// Defining a name again also renews the definitions that use it.
    pub fn load(&mut self, name: &str, source: impl AsRef<[u8]>) -> Result<Vec<Error>, Error> {
        let warnings = self.load_as(Role::Definitions, name, source.as_ref())?.warnings;
        let reported = |warning| {
            Error::reported(ErrorKind::Load, &Diagnostic::warning(warning, &self.loader.program))
        };
        Ok(warnings.iter().map(reported).collect())
    }

    /// Loads a program as [`load`](Self::load) does, and prints its answers to `output`.
    pub fn run(
        &mut self,
        name: &str,
        source: impl AsRef<[u8]>,
        mut output: impl Write,
    ) -> Result<(), Error> {
        let actions = self.load_as(Role::Program, name, source.as_ref())?.actions;
        self.evaluator.reset_counts();
        let limits = self.world.options.limits();
        let mut call = Call { world: &mut self.world, output: &mut output };
        let engine = self.evaluator.engine();
        let mut printer =
            Printer::new(engine, &self.loader.program, &mut call, Extent::default(), limits);
        let printed = actions.iter().try_for_each(|&action| printer.print(action));
        printed.map_err(|failure| self.failed(&failure))
    }

    /// Defines `name` as a piece of data.
    ///
    /// Symbols are folded to capitals. `#t` is `T`; `#f`, `()` and `#nil` are `NIL`. Characters,
    /// keywords, bytes and vectors are refused.
    pub fn define(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        let defined = self.loader.define(Symbol::new(name), |span| values::quoted(value, span));
        defined.map(drop).map_err(|problem| Error::new(ErrorKind::Conversion, problem.message))
    }

    /// Evaluates one expression in full.
    ///
    /// `NIL` comes back as `()`, `T` as `#t`, and other symbols in capitals. A [`Value`] cannot hold
    /// a function, a ratio or an integer beyond 64 bits, and is not safe to drop if it has over
    /// 10,000 elements or nests over 1,000 deep. Those give [`ErrorKind::Conversion`]: use
    /// `number->string` for such a number, and [`elements`](Self::elements) for a long list.
    pub fn evaluate(&mut self, expression: &str) -> Result<Value, Error> {
        self.begin(expression)?;
        self.pop_value()
    }

    /// The elements of a list, which may be infinite. Each is evaluated in full when it is asked
    /// for, and converted as by [`evaluate`](Self::evaluate).
    pub fn elements(&mut self, expression: &str) -> Result<Elements<'_>, Error> {
        self.begin(expression)?;
        Ok(Elements { interpreter: self, ended: false })
    }

    /// The work done by the last `run`, `evaluate` or `elements`. The native engine counts none.
    pub fn counts(&self) -> Option<Counts> {
        self.evaluator.counts()
    }

    fn load_as(&mut self, role: Role, name: &str, source: &[u8]) -> Result<Loaded, Error> {
        let path = self.loader.may_include.then(|| name.into());
        let unit = Unit::text(name, source).map(|unit| Unit { role, path, ..unit });
        let loaded = unit.and_then(|unit| self.loader.load(vec![unit]));
        loaded.map_err(|problem| self.refused(&problem))
    }

    /// Leaves the expression alone on the engine's stack.
    fn begin(&mut self, expression: &str) -> Result<(), Error> {
        let actions = self.load_as(Role::Program, "<expression>", expression.as_bytes())?.actions;
        let [action] = actions[..] else {
            return Err(self.refused(&Problem::new(format!(
                "one expression is needed, but there are {}",
                actions.len()
            ))));
        };
        self.evaluator.reset_counts();
        self.evaluator.engine().clear();
        self.evaluator
            .engine()
            .push(&self.loader.program, action.term)
            .map_err(|failure| self.failed(&failure))
    }

    fn force(&mut self) -> Result<Operand, Error> {
        let mut call = Call { world: &mut self.world, output: &mut std::io::sink() };
        // Forcing what is already a value does not poll, so a circular list would never stop.
        let forced = call
            .poll(Progress::default())
            .and_then(|()| self.evaluator.engine().force(&self.loader.program, &mut call));
        forced.map_err(|failure| self.failed(&failure))
    }

    fn pop_value(&mut self) -> Result<Value, Error> {
        let Limits { max_memory, .. } = self.world.options.limits();
        values::collect(|| self.force(), max_memory)
    }

    fn refused(&self, problem: &Problem) -> Error {
        Error::reported(ErrorKind::Load, &Diagnostic::error(problem, &self.loader.program))
    }

    fn failed(&self, failure: &Failure) -> Error {
        Error::reported(
            ErrorKind::Evaluation(failure.kind),
            &Diagnostic::failure(failure, &self.loader.program),
        )
    }
}

/// The elements of a lazy list, from [`Interpreter::elements`]. It ends after an error.
pub struct Elements<'a> {
    interpreter: &'a mut Interpreter,
    ended: bool,
}

impl Iterator for Elements<'_> {
    type Item = Result<Value, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let next = match self.interpreter.force() {
            Ok(Operand::Pair) => Some(self.interpreter.pop_value()),
            Ok(Operand::Atom(atom)) if atom.is_nil() => None,
            Ok(_) => Some(Err(Error::new(
                ErrorKind::Evaluation(FailureKind::Type),
                "the value is not a list that ends in NIL",
            ))),
            Err(error) => Some(Err(error)),
        };
        self.ended = !matches!(next, Some(Ok(_)));
        next
    }
}

impl std::iter::FusedIterator for Elements<'_> {}

impl Host for Call<'_> {
    fn flush(&mut self) -> Result<(), Failure> {
        self.output.flush().map_err(Failure::output)
    }

    fn write(&mut self, text: &str) -> Result<(), Failure> {
        self.output.write_all(text.as_bytes()).map_err(Failure::output)
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        self.world.input.read(stream, &mut || self.output.flush().map_err(Failure::output))
    }

    fn poll(&mut self, _: Progress) -> Result<(), Failure> {
        match &self.world.options.interrupt {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(Failure::interrupted()),
            _ => self.flush(),
        }
    }
}
