//! How far a run may go.

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A run of exactly this many steps succeeds.
    pub max_steps: Option<u64>,
    /// Bytes of cells, stack, numbers and strings together.
    pub max_memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_steps: None, max_memory: 2 << 30 }
    }
}

impl Limits {
    /// The most bytes that one number or string may take. Multiplying or printing a large number
    /// needs many times its size in scratch space, which must fit in the limit too.
    pub fn room_for_atom(&self) -> usize {
        (self.max_memory / 32).max(4096)
    }
}
