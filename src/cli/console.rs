//! The process as a run's host: its output, its input, Ctrl-C and the progress line.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::interrupt;
use crate::atom::Data;
use crate::engine::{Failure, Host, Progress};
use crate::input::Input;
use crate::report::text::counted;
use crate::term::Stream;

const FIRST_PROGRESS: Duration = Duration::from_secs(1);
const BETWEEN_PROGRESS: Duration = Duration::from_millis(200);
const BETWEEN_FLUSHES: Duration = Duration::from_millis(10);

pub struct Console {
    pub input: Input,
    screen: Screen,
}

struct Screen {
    output: BufWriter<Box<dyn Write>>,
    flushed: Instant,
    /// When to show progress next, if standard error is a terminal.
    progress_due: Option<Instant>,
    progress_is_shown: bool,
    /// Output would run into the progress line, so it takes that away.
    shares_terminal: bool,
    live_cells: Option<usize>,
}

impl Console {
    pub fn new(output: Box<dyn Write>, input: Input) -> Self {
        let now = Instant::now();
        let movable = io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let screen = Screen {
            output: BufWriter::with_capacity(1 << 16, output),
            flushed: now,
            progress_due: movable.then(|| now + FIRST_PROGRESS),
            progress_is_shown: false,
            shares_terminal: io::stdout().is_terminal(),
            live_cells: None,
        };
        Self { input, screen }
    }

    /// A console for a run whose output is recorded, not shown.
    pub fn silent(input: Input) -> Self {
        Self::new(Box::new(io::sink()), input)
    }

    /// Flushes the output and takes the progress line away.
    pub fn finish(&mut self) -> Result<(), Failure> {
        self.screen.hide_progress();
        self.screen.flush()
    }
}

impl Screen {
    fn flush(&mut self) -> Result<(), Failure> {
        self.output.flush().map_err(Failure::output)
    }

    fn hide_progress(&mut self) {
        if std::mem::take(&mut self.progress_is_shown) {
            let _ = io::stderr().write_all(b"\x1b[K");
        }
    }

    /// Writes to the right of the cursor and puts it back, so a half-printed answer is unharmed.
    fn show_progress(&mut self, steps: Option<u64>) {
        let steps = steps.map(|steps| counted(steps, "step"));
        let cells = self.live_cells.map(|cells| counted(cells as u64, "live cell"));
        let facts: Vec<String> = steps.into_iter().chain(cells).collect();
        let facts = if facts.is_empty() { "running".into() } else { facts.join(", ") };
        let _ = io::stderr()
            .write_all(format!("\x1b7\x1b[?7l\x1b[K [{facts}]\x1b[?7h\x1b8").as_bytes());
        self.progress_is_shown = true;
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.hide_progress();
    }
}

impl Host for Console {
    fn write(&mut self, text: &str) -> Result<(), Failure> {
        if self.screen.shares_terminal {
            self.screen.hide_progress();
        }
        self.screen.output.write_all(text.as_bytes()).map_err(Failure::output)
    }

    fn flush(&mut self) -> Result<(), Failure> {
        self.screen.flush()
    }

    fn read(&mut self, stream: Stream) -> Result<Option<Data>, Failure> {
        let screen = &mut self.screen;
        let mut waited = false;
        let next = self.input.read(stream, &mut || {
            waited = true;
            screen.hide_progress();
            screen.flush()
        });
        if waited && io::stdin().is_terminal() {
            // The time that a person takes to answer is no sign of a long run.
            screen.progress_due = screen.progress_due.map(|_| Instant::now() + FIRST_PROGRESS);
        }
        next
    }

    fn poll(&mut self, progress: Progress) -> Result<(), Failure> {
        if interrupt::was_pressed() {
            return Err(Failure::interrupted());
        }
        let (screen, now) = (&mut self.screen, Instant::now());
        screen.live_cells = progress.live_cells.or(screen.live_cells);
        let quiet = !screen.shares_terminal || screen.output.buffer().is_empty();
        if now - screen.flushed >= BETWEEN_FLUSHES {
            screen.flushed = now;
            screen.flush()?;
        }
        if quiet && screen.progress_due.is_some_and(|due| now >= due) {
            screen.progress_due = Some(now + BETWEEN_PROGRESS);
            screen.show_progress(progress.steps);
        }
        Ok(())
    }
}
