//! Charges each step and each cell to the definition whose text is being reduced.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::Census;
use crate::machine::{Address, Attention, Observer, Rule, Step, View};
use crate::report::job::Run;
use crate::report::table::{Entry, Table};
use crate::term::{DefinitionId, Operator, Program, Term, TermId};

/// Beyond this many samples, they are thinned to half.
const MOST_SAMPLES: usize = 800;

#[derive(Clone, Default)]
pub struct Account {
    pub name: String,
    in_prelude: bool,
    calls: u64,
    steps: u64,
    cells: u64,
    never_forced: u64,
    pub peak_live: u64,
}

/// The live cells at one moment, by the account that made them.
pub struct Sample {
    pub steps: u64,
    pub live: Vec<(usize, u64)>,
}

impl Sample {
    pub fn total(&self) -> u64 {
        self.live.iter().map(|&(_, cells)| cells).sum()
    }
}

#[derive(Clone, Copy, Default)]
struct Origin {
    account: u32,
    is_unforced: bool,
}

pub struct Profiler {
    /// One for each definition, and a last one for the top-level expressions.
    accounts: Vec<Account>,
    /// For each term, its account.
    owners: Vec<u32>,
    /// For each term, whether to enter it is to call its definition.
    entries: Vec<bool>,
    /// For each address, where its present cell came from.
    origins: Vec<Origin>,
    /// For each merged cell, the steps that it owes to each account.
    debts: HashMap<Address, Vec<(usize, u64)>>,
    census: Census,
    samples: Vec<Sample>,
    /// Of the samples within one such stretch of steps, only the largest is kept.
    stretch: u64,
}

impl Profiler {
    pub fn new(program: &Program) -> Self {
        let mut owners = vec![program.definitions.len() as u32; program.terms.len()];
        let (mut accounts, mut entries) = (Vec::new(), vec![false; program.terms.len()]);
        for (number, definition) in program.definitions.iter().enumerate() {
            owners[definition.terms.start as usize..definition.terms.end as usize]
                .fill(number as u32);
            // The LAMBDAs of one parameter list share its span. The last one's body is the function's.
            let mut body = definition.body;
            while let Term::Lambda(_, inner) = program[body]
                && program.span(body) == program.span(definition.body)
            {
                body = inner;
            }
            entries[body.index()] = body != definition.body;
            let (name, in_prelude) = (definition.name.to_string(), definition.in_prelude);
            accounts.push(Account { name, in_prelude, ..Account::default() });
        }
        accounts.push(Account { name: "(top level)".into(), ..Account::default() });
        let (origins, debts, census, samples) = Default::default();
        Self { accounts, owners, entries, origins, debts, census, samples, stretch: 1 }
    }

    #[inline]
    fn set_origin(&mut self, cell: Address, origin: Origin) {
        if cell.index() >= self.origins.len() {
            self.origins.resize(cell.index() + 1, Origin::default());
        }
        self.origins[cell.index()] = origin;
    }

    #[inline]
    fn note_forced(&mut self, cell: Address) {
        let origin = &mut self.origins[cell.index()];
        if std::mem::take(&mut origin.is_unforced) {
            self.accounts[origin.account as usize].never_forced -= 1;
        }
    }

    fn keep(&mut self, sample: Sample) {
        match self.samples.last_mut().filter(|last| {
            last.steps > 0 && last.steps / self.stretch == sample.steps / self.stretch
        }) {
            Some(last) if sample.total() >= last.total() => *last = sample,
            Some(_) => {}
            None => self.samples.push(sample),
        }
    }

    pub fn finish(self, run: Run) -> Profile {
        Profile { run, accounts: self.accounts, samples: self.samples, peak_live: self.census.peak }
    }
}

impl Observer for Profiler {
    fn attention(&self) -> Attention {
        Attention::Work
    }

    fn started(&mut self, view: View, cell: Address, _: TermId) {
        let top_level = self.accounts.len() as u32 - 1;
        if self.origins.is_empty() {
            for account in 0..top_level {
                if let Some(cell) = view.definition(DefinitionId(account)) {
                    self.set_origin(cell, Origin { account, is_unforced: false });
                }
            }
        }
        self.set_origin(cell, Origin { account: top_level, is_unforced: false });
    }

    #[inline]
    fn after(&mut self, view: View, step: Step) {
        let account = self.owners[step.site.index()];
        self.note_forced(step.cell);
        step.source.into_iter().for_each(|source| self.note_forced(source));
        // The operands of the other forms are evaluated at once, or are the branches of an IF.
        let suspends = match step.rule {
            Rule::Fd => matches!(view.program[step.site], Term::Form(Operator::Cons, _)),
            Rule::L => matches!(view.program[step.site], Term::Letrec(..)),
            rule => rule != Rule::P,
        };
        for &cell in step.made {
            let is_unforced = suspends && !view.is_value(cell);
            self.set_origin(cell, Origin { account, is_unforced });
            self.accounts[account as usize].never_forced += u64::from(is_unforced);
        }
        self.accounts[account as usize].steps += 1;
        self.accounts[account as usize].cells += step.made.len() as u64;
        if let Some(body) = view
            .suspended_term(step.cell)
            .filter(|body| step.rule == Rule::G && self.entries[body.index()])
        {
            self.accounts[self.owners[body.index()] as usize].calls += 1;
        }
    }

    #[inline]
    fn awaits(&mut self, _: View, cell: Address, _: TermId) {
        self.note_forced(cell);
    }

    fn deferred(&mut self, _: View, debtor: Address, site: TermId) {
        let (debts, account) =
            (self.debts.entry(debtor).or_default(), self.owners[site.index()] as usize);
        match debts.iter_mut().find(|(creditor, _)| *creditor == account) {
            Some((_, owed)) => *owed += 1,
            None => debts.push((account, 1)),
        }
    }

    fn settled(&mut self, _: View, debtor: Address, mut steps: u64) {
        for (account, owed) in self.debts.remove(&debtor).unwrap_or_default() {
            self.accounts[account].steps += owed.min(steps);
            steps -= owed.min(steps);
        }
    }

    #[inline]
    fn wants_collection(&mut self, steps: u64) -> bool {
        self.census.wants_collection(steps)
    }

    fn collected(&mut self, view: View) {
        let mut live = vec![0; self.accounts.len()];
        view.live_cells().for_each(|cell| live[self.origins[cell.index()].account as usize] += 1);
        for (account, &cells) in self.accounts.iter_mut().zip(&live) {
            account.peak_live = account.peak_live.max(cells);
        }
        let live = live.into_iter().enumerate().filter(|&(_, cells)| cells > 0).collect();
        let sample = Sample { steps: view.counts().steps(), live };
        self.census.record(sample.steps, sample.total());
        self.keep(sample);
        while self.samples.len() > MOST_SAMPLES {
            self.stretch *= 2;
            std::mem::take(&mut self.samples).into_iter().for_each(|sample| self.keep(sample));
        }
    }
}

pub struct Profile {
    pub run: Run,
    pub accounts: Vec<Account>,
    pub samples: Vec<Sample>,
    peak_live: u64,
}

impl Profile {
    /// The accounts that did anything, the busiest first.
    fn busy_accounts(&self) -> Vec<&Account> {
        let mut busy: Vec<&Account> =
            self.accounts.iter().filter(|account| account.steps + account.calls > 0).collect();
        busy.sort_by_key(|account| std::cmp::Reverse(account.steps));
        busy
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(
            ["definition", "from", "calls", "steps", "share", "cells", "never forced", "peak live"],
            2,
        );
        let sum = |count: fn(&Account) -> u64| self.accounts.iter().map(count).sum();
        let total = Account {
            name: "total".into(),
            in_prelude: false,
            calls: sum(|account| account.calls),
            steps: sum(|account| account.steps),
            cells: sum(|account| account.cells),
            never_forced: sum(|account| account.never_forced),
            peak_live: self.peak_live,
        };
        let row = |account: &Account| {
            let share = format!("{:.1}%", 100.0 * account.steps as f64 / total.steps.max(1) as f64);
            let from = if account.in_prelude { "prelude" } else { "" };
            let Account { calls, steps, cells, never_forced, peak_live, .. } = *account;
            let before = [
                account.name.as_str().into(),
                from.into(),
                Entry::Count(calls),
                Entry::Count(steps),
                share.into(),
            ];
            before.into_iter().chain([cells, never_forced, peak_live].map(Entry::Count))
        };
        self.busy_accounts().into_iter().for_each(|account| table.row(row(account)));
        table.rule();
        table.row(row(&total));
        table
    }

    pub fn json(&self) -> Value {
        let account = |account: &Account| {
            json!({
                "name": account.name,
                "prelude": account.in_prelude,
                "calls": account.calls,
                "steps": account.steps,
                "cells": account.cells,
                "never_forced": account.never_forced,
                "peak_live_cells": account.peak_live,
            })
        };
        json!({
            "strategy": self.run.strategy.name(),
            "outcome": self.run.outcome(),
            "steps": self.run.counts.steps(),
            "cells": self.run.counts.cells(),
            "peak_live_cells": self.peak_live,
            "definitions": self.busy_accounts().into_iter().map(account).collect::<Vec<_>>(),
        })
    }
}
