//! `hyperpure expand`

use anyhow::Result;
use clap::Args;

use super::options::{ProgramOptions, warn};
use super::output::Destination;
use crate::syntax::{MAX_NESTING, Problem, unparse};

#[derive(Args)]
pub struct Expand {
    #[command(flatten)]
    program: ProgramOptions,
    #[command(flatten)]
    destination: Destination,
}

impl Expand {
    pub fn execute(self) -> Result<()> {
        let ready = self.program.load()?;
        let (text, depth) = unparse(&ready.program, &ready.loaded.actions);
        if depth > MAX_NESTING {
            let message =
                format!("the expansion nests {depth} deep, which is too deep to be loaded again");
            warn(&[Problem::new(message)], &ready.program);
        }
        self.destination.write(&ready.program, &text)
    }
}
