//! LAZY-PCF+SHAR, as Figure 2 of Abou Ghaly et al. gives it: judgements `⟨e, D⟩ ↓ ⟨e′, D′⟩`.
//!
//! The environment is a list that only grows, kept here with its front at the end. Var1 and Var2
//! set the front binding aside for their premise, so what that adds goes in behind it.

use super::listing::{Entry, Room, abbreviated, newest};
use super::named::{self, Expr, Form, Goal, Name, Names, Notation, Translation};
use super::{Answer, Heap, Phrase, Record, Rule, Semantics, Task};
use crate::engine::Failure;

type Next = Result<Goal, Failure>;

/// A rule that waits for a premise.
enum Waiting {
    Var1,
    Var2,
    App(Expr),
    /// With so many operands' values.
    Prim(Expr, u32),
}

pub struct LazyPcf<'a> {
    task: &'a Task<'a>,
    names: Names,
    expressions: Vec<Expr>,
    environment: Vec<(Name, Expr)>,
    set_aside: Vec<(Name, Expr)>,
    waiting: Vec<Waiting>,
    operands: Vec<Expr>,
    /// The front binding has changed since the last line.
    has_news: bool,
}

impl<'a> LazyPcf<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let Translation { names, definitions, expressions } = Translation::as_written(task);
        let (set_aside, waiting, operands, has_news) = Default::default();
        let environment = definitions;
        Self { task, names, expressions, environment, set_aside, waiting, operands, has_news }
    }

    fn reduce(&mut self, term: &Expr, record: &mut Record) -> Next {
        match (term.form(), self.environment.last()) {
            (Form::Lambda(..), _) => self.axiom(Rule::L, term, record),
            (Form::Atom(_), _) => self.axiom(Rule::Int, term, record),
            (Form::Var(x), Some((front, bound))) if front == x => {
                self.var1(bound.clone(), term, record)
            }
            (Form::Var(_), Some(_)) => self.var2(term, record),
            (Form::Var(name), None) => {
                record.show(|out, room| self.write_configuration(term, out, room))?;
                Err(self.names.missing(*name, term.site(), self.task.program))
            }
            (Form::Apply([operator, _]), _) => self.app(operator, term, record),
            (Form::Mu(name, body), _) => self.rec(*name, body, term, record),
            (Form::Primitive(_, operands), _) => self.prim(&operands[0], term, record),
            _ => unreachable!("no other form is admitted"),
        }
    }

    /// L: `⟨λx.e, D⟩ ↓ ⟨λx.e, D⟩`, and Int: `⟨n, D⟩ ↓ ⟨n, D⟩`
    fn axiom(&mut self, rule: Rule, term: &Expr, record: &mut Record) -> Next {
        record.apply(rule, self.bytes())?;
        self.conclude(term.clone(), record)
    }

    /// Var1: `⟨x, [x → e]D⟩ ↓ ⟨e′, [x → e′]D′⟩`, if `⟨e, D⟩ ↓ ⟨e′, D′⟩`
    fn var1(&mut self, bound: Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var1, term, record)?;
        self.set_aside.extend(self.environment.pop());
        Ok(self.premise(Waiting::Var1, bound, record))
    }

    /// Var2: `⟨y, [x → e]D⟩ ↓ ⟨e′, [x → e]D′⟩`, if `⟨y, D⟩ ↓ ⟨e′, D′⟩`
    fn var2(&mut self, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var2, term, record)?;
        self.set_aside.extend(self.environment.pop());
        Ok(self.premise(Waiting::Var2, term.clone(), record))
    }

    /// App: `⟨e₁ e₂, D⟩ ↓ ⟨e′, D″⟩`, if `⟨e₁, D⟩ ↓ ⟨λx.e, D′⟩` and
    /// `⟨e[nx/x], [nx → e₂]D′⟩ ↓ ⟨e′, D″⟩`
    fn app(&mut self, operator: &Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::App, term, record)?;
        Ok(self.premise(Waiting::App(term.clone()), operator.clone(), record))
    }

    /// Rec: `⟨μx.e, D⟩ ↓ ⟨e′, D′⟩`, if `⟨e[nx/x], [nx → μx.e]D⟩ ↓ ⟨e′, D′⟩`
    fn rec(&mut self, name: Name, body: &Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Rec, term, record)?;
        Ok(self.enter(name, body, term))
    }

    /// Prim, which Figure 3 takes for granted: the operands from the left, and then the operation.
    fn prim(&mut self, first: &Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Prim, term, record)?;
        Ok(self.premise(Waiting::Prim(term.clone(), 0), first.clone(), record))
    }

    /// Goes on with a rule, now that its premise has given `value`.
    fn resume(&mut self, waiting: Waiting, value: Expr, record: &mut Record) -> Next {
        match waiting {
            Waiting::Var1 => {
                let updated = self.set_aside.pop().map(|(name, _)| (name, value.clone()));
                self.environment.extend(updated);
                self.has_news = true;
                self.conclude(value, record)
            }
            Waiting::Var2 => {
                self.environment.extend(self.set_aside.pop());
                self.conclude(value, record)
            }
            Waiting::App(term) => {
                let Form::Lambda(name, body) = value.form() else {
                    let shown = self.notation(Failure::VALUE_WIDTH).term(&value).to_string();
                    return Err(Failure::not_a_function(&value.operand(), &shown).at(term.site()));
                };
                Ok(self.enter(*name, body, &term.form().parts()[1]))
            }
            Waiting::Prim(term, proved) => {
                self.operands.push(value);
                let operands = term.form().parts();
                if let Some(next) = operands.get(proved as usize + 1).cloned() {
                    return Ok(self.premise(Waiting::Prim(term, proved + 1), next, record));
                }
                let values = self.operands.split_off(self.operands.len() - operands.len());
                self.conclude(term.arithmetic(&values, self.task.options.limits)?, record)
            }
        }
    }

    /// The premise `⟨body[nx/x], [nx → bound]D⟩`, with a new name `nx`.
    fn enter(&mut self, x: Name, body: &Expr, bound: &Expr) -> Goal {
        let nx = self.names.prefixed("n", x);
        self.environment.push((nx, bound.clone()));
        self.has_news = true;
        Goal::Reduce(body.substituted(&bound.with(Form::Var(nx)), x))
    }

    fn premise(&mut self, waiting: Waiting, term: Expr, record: &mut Record) -> Goal {
        self.waiting.push(waiting);
        record.premise();
        Goal::Reduce(term)
    }

    fn begin(&mut self, rule: Rule, term: &Expr, record: &mut Record) -> Result<(), Failure> {
        record.apply(rule, self.bytes())?;
        record.show(|out, room| self.write_configuration(term, out, room))?;
        self.has_news = false;
        Ok(())
    }

    fn conclude(&mut self, value: Expr, record: &mut Record) -> Next {
        record.conclude(|out, room| self.write_configuration(&value, out, room))?;
        self.has_news = false;
        Ok(Goal::Return(value))
    }

    fn bytes(&self) -> usize {
        let bindings = size_of_val(&*self.environment) + size_of_val(&*self.set_aside);
        named::bytes_held() + bindings + size_of_val(&*self.waiting) + size_of_val(&*self.operands)
    }

    fn notation(&self, room: usize) -> Notation<'_> {
        Notation { names: &self.names, is_infix: false, room }
    }

    /// The bindings at the front, the very front last.
    fn entries(&self, most: usize, room: usize) -> Vec<Entry> {
        let (start, front) = newest(&self.environment, most);
        let entry = |(at, (name, term)): (usize, &(Name, Expr))| {
            let is_news = self.has_news && at + 1 == self.environment.len();
            self.notation(room).entry(*name, " → ", term, is_news)
        };
        (start..).zip(front).map(entry).collect()
    }

    /// `⟨term, D⟩`
    fn write_configuration(&self, term: &Expr, out: &mut Phrase, room: Room) {
        let term = self.notation(room.term).term(term);
        let entries = self.entries(room.entries, room.term);
        let entries = abbreviated(entries, self.environment.len(), term.width(), room);
        out.sign("⟨").append(&term).sign(",").gap();
        out.sign("[").joined(entries.into_iter().rev(), ", ").sign("]⟩");
    }
}

impl Semantics for LazyPcf<'_> {
    fn definitions(&self, room: usize) -> Vec<Phrase> {
        self.entries(usize::MAX, room).iter().map(Entry::whole).collect()
    }

    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure> {
        let mut goal = Goal::Reduce(self.expressions[number].clone());
        loop {
            goal = match goal {
                Goal::Reduce(term) => self.reduce(&term, record)?,
                Goal::Return(value) if let Some(waiting) = self.waiting.pop() => {
                    self.resume(waiting, value, record)?
                }
                Goal::Return(value) => return Ok(self.notation(record.room.term).answer(&value)),
            };
        }
    }

    fn heap(&self, room: Room) -> Option<Heap> {
        let entries = self.entries(room.listed, room.term).iter().map(Entry::whole).collect();
        Some(Heap { size: self.environment.len(), entries })
    }
}
