//! The supply of variables. A fresh one is spelled like the one it replaces, with a subscript.

use std::collections::HashMap;

use crate::engine::Failure;
use crate::semantics::phrase::{Phrase, Style};
use crate::term::{Program, Term, TermId};

/// Names are ordered by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    age: u64,
    stem: u32,
    subscript: u32,
}

struct Stem {
    spelling: String,
    next_subscript: u32,
    /// The bare spelling serves every variable that is kept as written.
    is_shared: bool,
}

#[derive(Default)]
pub struct Names {
    stems: Vec<Stem>,
    numbers: HashMap<String, u32>,
    made: u64,
    /// The variables that nothing binds, each with a place where it occurs.
    pub free: HashMap<Name, TermId>,
}

impl Names {
    fn stem(&mut self, spelling: &str) -> u32 {
        // A subscript of the user's own could be taken for one of ours.
        let bare = spelling.trim_end_matches(|c| ('₀'..='₉').contains(&c));
        let spelling = if bare.is_empty() { "x".into() } else { bare.to_lowercase() };
        *self.numbers.entry(spelling).or_insert_with_key(|spelling| {
            self.stems.push(Stem {
                spelling: spelling.clone(),
                next_subscript: 0,
                is_shared: false,
            });
            self.stems.len() as u32 - 1
        })
    }

    fn next(&mut self, stem: u32) -> Name {
        let next = &mut self.stems[stem as usize].next_subscript;
        let subscript = std::mem::replace(next, next.wrapping_add(1));
        self.made += 1;
        Name { age: self.made, stem, subscript }
    }

    /// A variable that looks like no other.
    pub fn fresh(&mut self, spelling: &str) -> Name {
        let stem = self.stem(spelling);
        self.next(stem)
    }

    /// A fresh variable, spelled like `name`.
    pub fn like(&mut self, name: Name) -> Name {
        self.next(name.stem)
    }

    /// A fresh variable, spelled like `name` after a prefix.
    pub fn prefixed(&mut self, prefix: &str, name: Name) -> Name {
        self.fresh(&[prefix, &self.stems[name.stem as usize].spelling].concat())
    }

    /// A new variable that may look like others made this way, as it did in the program.
    pub fn as_written(&mut self, spelling: &str) -> Name {
        if spelling.ends_with(|c| ('₀'..='₉').contains(&c)) {
            return self.fresh(spelling);
        }
        let number = self.stem(spelling);
        let stem = &mut self.stems[number as usize];
        stem.is_shared |= stem.next_subscript == 0;
        if !stem.is_shared {
            return self.next(number);
        }
        stem.next_subscript = stem.next_subscript.max(1);
        self.made += 1;
        Name { age: self.made, stem: number, subscript: 0 }
    }

    pub fn write<'p>(&self, name: Name, out: &'p mut Phrase) -> &'p mut Phrase {
        out.write(Style::Name, &self.stems[name.stem as usize].spelling);
        if name.subscript > 0 {
            out.write(Style::Below, &name.subscript.to_string());
        }
        out
    }

    /// Why `name`, demanded at `site`, has no binding: it never had one, or it is being evaluated.
    pub fn missing(&self, name: Name, site: TermId, program: &Program) -> Failure {
        match self.free.get(&name).map(|&occurrence| &program[occurrence]) {
            Some(Term::Unbound(unbound)) => Failure::unbound(unbound).at(site),
            _ => Failure::black_hole().at(site),
        }
    }
}
