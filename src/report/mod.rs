//! What we tell people about a run: records first, then a renderer for each format.

pub mod comparison;
pub mod derivation;
pub mod diagnostic;
pub mod growth;
pub mod job;
pub mod page;
pub mod reference;
pub mod systems;
pub mod table;
pub mod text;
pub mod trace;
