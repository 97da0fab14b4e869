//! The machine's own tests. The promised step counts are tested through the command line.

mod properties;
mod random_order;
mod space;

use super::{Attention, Observer};

/// Sees nothing, but keeps the machine from some of its shortcuts.
struct Watching(Attention);

impl Observer for Watching {
    fn attention(&self) -> Attention {
        self.0
    }
}
