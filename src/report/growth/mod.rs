//! Where steps and cells go, and how they grow: with time in a profile, and with n in a sweep.

mod axis;
mod census;
mod plots;
mod profile;
mod sweep;

pub use census::Census;
pub use profile::{Profile, Profiler};
pub use sweep::{Point, Sweep};
