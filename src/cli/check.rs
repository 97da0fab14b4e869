//! `hyperpure check`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::exit::{Exit, refused};
use super::options::{Ready, file_unit, warn};
use crate::syntax::Unit;
use crate::term::Program;

#[derive(Args)]
pub struct Check {
    /// The programs, each checked by itself; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "expression")]
    files: Vec<PathBuf>,
    /// The program's text; with files, it is checked against the definitions of each
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
}

impl Check {
    pub fn execute(self) -> Result<()> {
        let files: Vec<_> =
            if self.files.is_empty() { vec![None] } else { self.files.iter().map(Some).collect() };
        let faulty = files.into_iter().filter(|&file| self.check(file).is_err()).count();
        if faulty == 0 { Ok(()) } else { Err(Exit::UNUSABLE.into()) }
    }

    fn check(&self, file: Option<&PathBuf>) -> Result<()> {
        let text = self.expression.iter().map(|text| Unit::text("-e", text));
        let units =
            file.map(|path| file_unit(path)).into_iter().chain(text).collect::<Result<_, _>>();
        let ready = Ready::load(units.map_err(|problem| refused(&problem, &Program::default()))?)?;
        warn(&ready.loaded.warnings, &ready.program);
        if ready.loaded.warnings.is_empty() { Ok(()) } else { Err(Exit::UNUSABLE.into()) }
    }
}
