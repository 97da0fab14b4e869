//! Gets whole entries: from a line editor at a terminal, and otherwise from plain lines.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::commands::{self, COMMANDS};
use crate::engine::Limits;
use crate::input::Lines;
use crate::syntax::{Loader, Reader};
use crate::term::SourceId;

pub enum Entries {
    Edited(Box<Editor<Assistant, FileHistory>>),
    Piped(Box<Lines>),
}

/// Completes names, and tells when an entry is whole.
pub struct Assistant {
    names: BTreeSet<String>,
}

impl Entries {
    pub fn new(is_interactive: bool, limits: Limits) -> Result<Self> {
        if !is_interactive {
            return Ok(Self::Piped(Box::new(Lines::new(
                Box::new(std::io::stdin()),
                limits.room_for_atom(),
            ))));
        }
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(1000)?;
        let mut editor = Editor::with_config(config.auto_add_history(true).build())?;
        // There is no history the first time.
        let _ = history_file().map(|file| editor.load_history(&file));
        Ok(Self::Edited(Box::new(editor)))
    }

    pub fn next(&mut self, loader: &Loader) -> Result<Option<String>> {
        match self {
            Self::Edited(editor) => {
                editor.set_helper(Some(Assistant {
                    names: loader.names().map(str::to_lowercase).collect(),
                }));
                let entry = match editor.readline("> ") {
                    Err(ReadlineError::Eof) => return Ok(None),
                    Err(ReadlineError::Interrupted) => String::new(),
                    read => read?,
                };
                // A home that cannot be written is no reason to stop.
                let _ = history_file().map(|file| editor.append_history(&file));
                Ok(Some(entry))
            }
            Self::Piped(lines) => {
                let (mut entry, mut reader) = (String::new(), Reader::new(SourceId::PRELUDE));
                while let Some(line) = lines
                    .next(&mut || Ok(()))
                    .map_err(|failure| anyhow!(failure.message.clone()))?
                {
                    entry.extend([&line, "\n"]);
                    if is_whole(&entry, &mut reader) {
                        break;
                    }
                }
                Ok(Some(entry).filter(|entry| !entry.is_empty()))
            }
        }
    }
}

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".hyperpure_history"))
}

/// Pasted text arrives as one entry. This parts its commands from the program text between them.
pub fn pieces(entry: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut end) = (Vec::new(), 0, 0);
    let mut reader = Reader::new(SourceId::PRELUDE);
    for line in entry.split_inclusive('\n') {
        let piece = &entry[start..end];
        let meets_command = [piece, line].into_iter().any(|text| commands::split(text).is_some());
        if meets_command && !piece.is_empty() && is_whole(piece, &mut reader) {
            pieces.push(piece);
            (start, reader) = (end, Reader::new(SourceId::PRELUDE));
        }
        end += line.len();
    }
    pieces.push(&entry[start..]);
    pieces
}

/// Whether more lines could not help: nothing is left open, or something is wrong already.
fn is_whole(entry: &str, reader: &mut Reader) -> bool {
    if commands::split(entry).is_some_and(|(command, _)| ![":compare", ":trace"].contains(&command))
    {
        return true;
    }
    loop {
        match reader.next(entry) {
            Ok(Some(_)) => {}
            Ok(None) => return reader.unclosed().is_none(),
            Err(_) => return true,
        }
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let last = pieces(context.input()).pop().unwrap_or_default();
        let whole = is_whole(last, &mut Reader::new(SourceId::PRELUDE));
        Ok(if whole { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before.contains(' ')
            && commands::split(before).is_some_and(|(command, _)| command == ":load")
        {
            let (start, files) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let start = before
            .trim_end_matches(|c: char| !c.is_whitespace() && !"()[]'`,@\"".contains(c))
            .len();
        let typed = before[start..].to_lowercase();
        let commands =
            COMMANDS.iter().map(|command| command.0).filter(|_| start == 0 && !typed.is_empty());
        let names = commands.chain(self.names.iter().map(String::as_str));
        Ok((start, names.filter(|name| name.starts_with(&typed)).map(String::from).collect()))
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}

impl Helper for Assistant {}
