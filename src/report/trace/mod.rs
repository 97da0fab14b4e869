//! Following a run step by step.
//!
//! `watcher` observes the machine and tells a [`Renderer`] of each [`Move`], with a [`Scene`] to
//! look at. `content` and `terms` turn a scene into records: the paper's cells, or a source-level
//! expression. The renderers know no rules. Nothing here can force a cell or change a count, and
//! the work for one step is bounded however large the memory is.

mod content;
mod layout;
mod moves;
mod render;
mod scene;
mod terms;
#[cfg(test)]
mod tests;
mod watcher;

use super::job::Job;
use crate::engine::{Failure, Host};
use crate::machine::Strategy;
pub use content::Content;
pub use layout::Line;
use layout::lines;
pub use moves::{Move, Role};
pub use render::{CellsView, Dot, JsonLines, Style, TermsView};
pub use scene::Scene;
use terms::Reading;
pub use terms::{Reader, word};
pub use watcher::{Ending, Renderer, Window, follow};

/// Writes the term view of a whole run to `host`, and returns the run's failure if it has one.
pub fn write_terms(
    job: Job,
    strategy: Strategy,
    style: Style,
    host: &mut dyn Host,
) -> Result<(), Failure> {
    follow(job, strategy, Window::WHOLE, &mut TermsView::new(job, strategy, style), host)
}
