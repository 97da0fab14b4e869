//! Where a command's result goes, and in what format.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::term::Program;

#[derive(Args, Default)]
pub struct Destination {
    /// Write to FILE in place of standard output; its extension may give the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Destination {
    fn file(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|path| path.as_os_str() != "-")
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_none() && io::IsTerminal::is_terminal(&io::stdout())
    }

    /// The format that was asked for, or else the one that the file's extension names.
    pub fn format<F: ValueEnum + Default>(&self, asked: Option<F>) -> Result<F> {
        const EXTENSIONS: &[&str] =
            &["json", "jsonl", "csv", "md", "html", "svg", "dot", "tex", "png", "pdf"];
        let extension =
            self.file().and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        let (None, Some(extension)) = (&asked, extension) else {
            return Ok(asked.unwrap_or_default());
        };
        let named = F::from_str(&extension, true).ok();
        let formats: Vec<String> = F::value_variants()
            .iter()
            .filter_map(|format| Some(format.to_possible_value()?.get_name().into()))
            .collect();
        let misleading = named.is_none() && EXTENSIONS.contains(&extension.as_str());
        ensure!(
            !misleading,
            "this command cannot write .{extension}: its formats are {}",
            formats.join(", ")
        );
        Ok(named.unwrap_or_default())
    }

    /// Opens the file, unless it is one of the program's own.
    pub fn open(&self, program: &Program) -> Result<Box<dyn Write>> {
        let Some(path) = self.file() else { return Ok(Box::new(io::stdout())) };
        if let Ok(target) = path.canonicalize() {
            let mut sources = program
                .sources
                .iter()
                .filter_map(|source| std::fs::canonicalize(&source.name).ok());
            ensure!(
                sources.all(|source| source != target),
                "-o would overwrite the program {}",
                path.display()
            );
        }
        Ok(Box::new(
            File::create(path).with_context(|| format!("cannot write {}", path.display()))?,
        ))
    }

    pub fn write(&self, program: &Program, text: &str) -> Result<()> {
        write_all(&mut self.open(program)?, text)
    }
}

/// The width that `COLUMNS` asks for, or else the terminal's if the output goes to one.
pub fn columns(is_terminal: bool) -> Option<usize> {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    asked.or(terminal_size::terminal_size().filter(|_| is_terminal).map(|size| size.0.0.into()))
}

pub fn print(text: &str) -> Result<()> {
    write_all(&mut io::stdout(), text)
}

fn write_all(output: &mut dyn Write, text: &str) -> Result<()> {
    output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
        .context("cannot write the output")
}
