//! The systems and their rules, by name.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Launchbury,
    LaunchburyName,
    Denotation,
    Krivine,
    NeedE,
    NeedG,
    Lmbr,
    LazyPcf,
}

/// Each is spelled as in its paper. Papers that use the same name share it here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Lambda,
    Application,
    Variable,
    Let,
    Constructor,
    Primitive,
    Case,
    App,
    Lam,
    Skip,
    Access,
    Update,
    Bw,
    FVarE,
    FVarG,
    RVar,
    VarId,
    Collect,
    Var1,
    Var2,
    Var3,
    Var4,
    Appl,
    Rec,
    Int,
    Error,
    Prim,
    L,
    /// The denotation has no rules. Its step is one use of an equation.
    Equation,
}

impl Rule {
    pub const COUNT: usize = Self::Equation as usize + 1;
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, out)
    }
}

impl System {
    pub const ALL: [Self; 8] = [
        Self::Launchbury,
        Self::LaunchburyName,
        Self::Denotation,
        Self::Krivine,
        Self::NeedE,
        Self::NeedG,
        Self::Lmbr,
        Self::LazyPcf,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Launchbury => "launchbury",
            Self::LaunchburyName => "launchbury-name",
            Self::Denotation => "denotation",
            Self::Krivine => "krivine",
            Self::NeedE => "need-e",
            Self::NeedG => "need-g",
            Self::Lmbr => "lmbr",
            Self::LazyPcf => "lazy-pcf",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Launchbury => "The natural semantics (Launchbury, Figure 1 and §6)",
            Self::LaunchburyName => "The natural semantics without updates (Launchbury, §5.2.3)",
            Self::Denotation => "The resourced denotational semantics (Launchbury, §5.2.3)",
            Self::Krivine => "The lazy Krivine machine (Lang, Figure 6)",
            Self::NeedE => "The calculus λσ with addresses, under NeedE (Lang, Figure 2)",
            Self::NeedG => "The calculus λσ with addresses, under NeedG (Lang, Figure 2)",
            Self::Lmbr => "Lmβr (Abou Ghaly et al., Figure 1)",
            Self::LazyPcf => "LAZY-PCF+SHAR (Abou Ghaly et al., Figure 2)",
        }
    }

    pub fn rules(self) -> &'static [Rule] {
        use Rule::*;
        match self {
            Self::Launchbury | Self::LaunchburyName => {
                &[Lambda, Application, Variable, Let, Constructor, Primitive, Case]
            }
            Self::Denotation => &[],
            Self::Krivine => &[App, Lam, Skip, Access, Update],
            Self::NeedE | Self::NeedG => &[Bw, App, FVarE, FVarG, RVar, VarId, Collect],
            Self::Lmbr => &[Var1, Var2, Var3, Var4, Appl, Rec, Int, Error, Prim],
            Self::LazyPcf => &[L, Var1, Var2, App, Rec, Int, Prim],
        }
    }

    /// The rule that applies a function.
    pub fn beta_rule(self) -> Option<Rule> {
        match self {
            Self::Launchbury | Self::LaunchburyName => Some(Rule::Application),
            Self::Denotation => None,
            Self::Krivine => Some(Rule::Lam),
            Self::NeedE | Self::NeedG => Some(Rule::Bw),
            Self::Lmbr => Some(Rule::Appl),
            Self::LazyPcf => Some(Rule::App),
        }
    }

    /// What the paper calls the store, and one entry of it.
    pub fn heap_words(self) -> (&'static str, &'static str) {
        match self {
            Self::Krivine => ("heap", "closure"),
            Self::NeedE | Self::NeedG => ("term", "addressed subterm"),
            Self::Lmbr | Self::LazyPcf => ("environment", "binding"),
            Self::Launchbury | Self::LaunchburyName | Self::Denotation => ("heap", "binding"),
        }
    }

    pub fn is_natural_semantics(self) -> bool {
        matches!(self, Self::Launchbury | Self::LaunchburyName)
    }

    pub fn is_small_step(self) -> bool {
        matches!(self, Self::Krivine | Self::NeedE | Self::NeedG)
    }

    pub fn has_lists(self) -> bool {
        self.is_natural_semantics() || self == Self::Denotation
    }

    pub fn has_collection(self) -> bool {
        self.is_natural_semantics() || matches!(self, Self::NeedE | Self::NeedG)
    }
}
