//! The rules by name, and how often each has been used.

/// A rule of the cell machine. One use of one rule is a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// Takes the CAR or the CDR of a pair.
    C,
    /// Tells an atom from a pair.
    A,
    /// Compares two atoms.
    E,
    /// Chooses a branch of an IF.
    I,
    /// Looks up a variable.
    Fa,
    /// Unwraps a constant.
    Fb,
    /// Hands the bindings to both sides of a call.
    Fc,
    /// Hands the bindings to the operands of a form.
    Fd,
    /// Binds a function's parameter to its operand.
    G,
    /// Ties a recursive name to its cell.
    L,
    /// Applies a primitive.
    P,
}

impl Rule {
    pub(crate) const ALL: [Self; 11] = [
        Self::C,
        Self::A,
        Self::E,
        Self::I,
        Self::Fa,
        Self::Fb,
        Self::Fc,
        Self::Fd,
        Self::G,
        Self::L,
        Self::P,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["C", "A", "E", "I", "Fa", "Fb", "Fc", "Fd", "G", "L", "P"][self as usize]
    }

    /// What the rule does, in a few words.
    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::C => "take a CAR or CDR",
            Self::A => "test for an atom",
            Self::E => "compare two atoms",
            Self::I => "choose a branch",
            Self::Fa => "look up a variable",
            Self::Fb => "unwrap a constant",
            Self::Fc => "pass bindings into a call",
            Self::Fd => "pass bindings into a form",
            Self::G => "bind a parameter",
            Self::L => "tie a recursive name",
            Self::P => "apply a primitive",
        }
    }
}

/// The work that the cell machine has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub(super) rules: [u64; Rule::ALL.len()],
    pub(super) steps: u64,
    pub(super) cells: u64,
    pub(super) peak_live_cells: u64,
}

impl Counts {
    /// The uses of all rules together.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The uses of one rule.
    pub fn rule(&self, rule: Rule) -> u64 {
        self.rules[rule as usize]
    }

    /// The new cells that the rules called for. Later releases may need fewer.
    pub fn cells(&self) -> u64 {
        self.cells
    }

    /// The most cells that any full collection found in use, or 0 if the run was too short to need one.
    pub fn peak_live_cells(&self) -> u64 {
        self.peak_live_cells
    }

    pub(super) fn add(&mut self, rule: Rule, uses: u64) {
        self.rules[rule as usize] += uses;
        self.steps += uses;
    }
}
