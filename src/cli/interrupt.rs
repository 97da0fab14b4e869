//! Ctrl-C. A run notices it when it next polls, and stops in good order.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::exit::{Exit, say};

static PRESSED: AtomicU64 = AtomicU64::new(0);
static NOTICED: AtomicU64 = AtomicU64::new(0);
static PATIENT: AtomicBool = AtomicBool::new(false);

/// How long a run has to notice, before the process ends regardless.
const GRACE: Duration = Duration::from_millis(400);

pub fn listen() {
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(|| {
        let press = PRESSED.fetch_add(1, Relaxed) + 1;
        // Waiting for input cannot poll, nor can one huge multiplication.
        std::thread::spawn(move || {
            std::thread::sleep(GRACE);
            match press.saturating_sub(NOTICED.load(Relaxed)) {
                0 => {}
                1 if PATIENT.load(Relaxed) => {
                    say("\nstopping after this operation; Ctrl-C again to quit")
                }
                _ => std::process::exit(Exit::INTERRUPTED.0.into()),
            }
        });
    });
}

/// Has it take a second Ctrl-C to end the process, for a REPL that has definitions to lose.
pub fn be_patient() {
    PATIENT.store(true, Relaxed);
}

/// Whether Ctrl-C has been pressed since the last call.
pub fn was_pressed() -> bool {
    let pressed = PRESSED.load(Relaxed);
    NOTICED.swap(pressed, Relaxed) != pressed
}
