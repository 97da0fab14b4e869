//! `hyperpure compare --systems`

use anyhow::{Result, bail};

use super::compare::Format;
use super::console::Console;
use super::exit::failed;
use crate::input::Input;
use crate::report::job::Job;
use crate::report::systems::Systems;

pub fn compare(job: Job, input: Input, format: Format) -> Result<String> {
    let compared = Systems::compare(job, &mut Console::silent(input));
    let systems = compared.map_err(|failure| failed(&failure, job.program))?;
    Ok(match format {
        Format::Text => systems.text(),
        Format::Markdown => systems.markdown(),
        Format::Csv => systems.csv(),
        Format::Json => format!("{}\n", systems.json()),
        Format::Svg | Format::Html => {
            bail!("--systems is a table: its formats are text, markdown, csv and json")
        }
    })
}
