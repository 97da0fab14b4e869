//! Abou Ghaly et al., "Operational Semantics for Lazy Evaluation", Figure 1: Lmβr.
//!
//! The environment is a stack of frames, and nothing is ever renamed or substituted. A rule whose
//! premise has a shorter environment sets the top bindings aside, and puts them back afterwards.
//! The name of a defined function is only an abbreviation, since a function is no value here.

use std::collections::BTreeMap;

use super::listing::{Entry, Room, abbreviated, newest};
use super::named::{self, Expr, Form, Goal, Name, Names, Notation, Translation};
use super::{Answer, Heap, Phrase, Record, Rule, Semantics, Style, Task};
use crate::engine::Failure;

type Next = Result<Goal, Failure>;

/// `x↓(e, 0)`, or `x↓(e, 1)` once it is evaluated.
struct Binding {
    name: Name,
    term: Expr,
    is_evaluated: bool,
    starts_frame: bool,
}

/// A rule that waits for a premise.
enum Waiting {
    /// With so many bindings set aside.
    Var1(u32),
    Var3,
    Var4,
    /// Appl or Rec, with so many bindings in its frame.
    Frame(u32),
    /// With so many operands' values.
    Prim(Expr, u32),
}

pub struct Lmbr<'a> {
    task: &'a Task<'a>,
    names: Names,
    expressions: Vec<Expr>,
    functions: BTreeMap<Name, Expr>,
    environment: Vec<Binding>,
    set_aside: Vec<Binding>,
    waiting: Vec<Waiting>,
    operands: Vec<Expr>,
    /// So many of the top bindings have changed since the last line.
    news: usize,
}

impl<'a> Lmbr<'a> {
    /// Each definition has a frame of its own, above those that it uses.
    pub fn new(task: &'a Task<'a>) -> Self {
        let Translation { names, definitions, expressions } = Translation::as_written(task);
        let (functions, values): (BTreeMap<_, _>, _) =
            definitions.into_iter().partition(|(_, body)| matches!(body.form(), Form::Lambda(..)));
        let frame = |(name, term)| Binding { name, term, is_evaluated: false, starts_frame: true };
        let environment = values.into_iter().map(frame).collect();
        let (set_aside, waiting, operands, news) = Default::default();
        Self {
            task,
            names,
            expressions,
            functions,
            environment,
            set_aside,
            waiting,
            operands,
            news,
        }
    }

    fn reduce(&mut self, term: &Expr, record: &mut Record) -> Next {
        match (term.form(), self.environment.as_slice()) {
            (Form::Var(x), [.., top]) if top.name == *x => match top.term.form() {
                _ if top.is_evaluated => self.var2(top.term.clone(), term, record),
                Form::Mu(own, body) if own == x => self.var4(body.clone(), term, record),
                _ => self.var1(top.term.clone(), term, record),
            },
            (Form::Var(_), [_, .., top]) => self.var3(top.starts_frame, term, record),
            (Form::Var(name), _) => self.error(*name, term, record),
            (Form::Apply(_), _) => self.appl(term, record),
            (Form::Mu(name, _), _) => self.rec(*name, term, record),
            (Form::Atom(_), _) => self.int(term, record),
            (Form::Primitive(_, operands), _) => self.prim(&operands[0], term, record),
            _ => unreachable!("no other form is admitted"),
        }
    }

    /// Var1: `R[D, x↓(e, 0)] x ⟶ R′[D, x↓(e′, 1)] e′`, if `R e ⟶ R′ e′`
    fn var1(&mut self, bound: Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var1, "", term, record)?;
        let frame = self.environment.iter().rposition(|binding| binding.starts_frame).unwrap_or(0);
        let length = self.environment.len() - frame;
        self.set_aside.extend(self.environment.drain(frame..));
        Ok(self.premise(Waiting::Var1(length as u32), bound, record))
    }

    /// Var2: `R[D, x↓(e, 1)] x ⟶ R[D, x↓(e, 1)] e`
    fn var2(&mut self, value: Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var2, "", term, record)?;
        self.conclude(value, record)
    }

    /// Var3¹: `R[D, x] y ⟶ R′[D′, x] e′`, if `R[D] y ⟶ R′[D′] e′`
    ///
    /// Var3²: `R[x] y ⟶ R′[x] e′`, if `R y ⟶ R′ e′`
    fn var3(&mut self, is_alone: bool, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var3, if is_alone { "²" } else { "¹" }, term, record)?;
        self.set_aside.extend(self.environment.pop());
        Ok(self.premise(Waiting::Var3, term.clone(), record))
    }

    /// Var4: `D[x↓(μx.e, 0)] x ⟶ D′[x↓(e′, 1)] e′`, if `D[x↓(μx.e, 0)] e ⟶ D′[x] e′`
    fn var4(&mut self, body: Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Var4, "", term, record)?;
        Ok(self.premise(Waiting::Var4, body, record))
    }

    /// Appl: `D (λx₁ … xₙ.e) e₁ … eₙ ⟶ D′ e′`, if `D[x₁↓(e₁, 0) … xₙ↓(eₙ, 0)] e ⟶ D′[xᵢ] e′`
    fn appl(&mut self, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Appl, "", term, record)?;
        let (mut function, mut operands) = (term, Vec::new());
        while let Form::Apply([operator, operand]) = function.form() {
            operands.push(operand.clone());
            function = operator;
        }
        if let Form::Var(name) = function.form() {
            function = &self.functions[name];
        }
        while let Form::Lambda(name, body) = function.form()
            && let Some(term) = operands.pop()
        {
            let starts_frame = self.news == 0;
            self.environment.push(Binding { name: *name, term, is_evaluated: false, starts_frame });
            self.news += 1;
            function = body;
        }
        Ok(self.premise(Waiting::Frame(self.news as u32), function.clone(), record))
    }

    /// Rec: `D μx.e ⟶ D′ e′`, if `D[x↓(μx.e, 0)] x ⟶ D′[x↓(e′, 1)] e′`
    fn rec(&mut self, name: Name, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Rec, "", term, record)?;
        let binding = Binding { name, term: term.clone(), is_evaluated: false, starts_frame: true };
        self.environment.push(binding);
        self.news = 1;
        Ok(self.premise(Waiting::Frame(1), term.with(Form::Var(name)), record))
    }

    /// Error: `[x] y` has no value, and nor has `y` in the empty environment.
    fn error(&mut self, name: Name, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Error, "", term, record)?;
        Err(self.names.missing(name, term.site(), self.task.program))
    }

    /// Int: `D n ⟶ D n`
    fn int(&mut self, term: &Expr, record: &mut Record) -> Next {
        record.apply(Rule::Int, self.bytes())?;
        self.conclude(term.clone(), record)
    }

    /// Prim, which Figure 3 takes for granted: the operands from the left, and then the operation.
    fn prim(&mut self, first: &Expr, term: &Expr, record: &mut Record) -> Next {
        self.begin(Rule::Prim, "", term, record)?;
        Ok(self.premise(Waiting::Prim(term.clone(), 0), first.clone(), record))
    }

    /// Finishes a rule, now that its premise has given `value`.
    fn resume(&mut self, waiting: Waiting, mut value: Expr, record: &mut Record) -> Next {
        match waiting {
            Waiting::Var1(length) => {
                let frame = self.set_aside.len() - length as usize;
                self.environment.extend(self.set_aside.drain(frame..));
                self.update(&value);
            }
            Waiting::Var3 => self.environment.extend(self.set_aside.pop()),
            Waiting::Var4 => self.update(&value),
            Waiting::Frame(length) => {
                self.environment.truncate(self.environment.len() - length as usize);
            }
            Waiting::Prim(term, proved) => {
                self.operands.push(value);
                let parts = term.form().parts();
                if let Some(next) = parts.get(proved as usize + 1).cloned() {
                    return Ok(self.premise(Waiting::Prim(term, proved + 1), next, record));
                }
                let values = self.operands.split_off(self.operands.len() - parts.len());
                value = term.arithmetic(&values, self.task.options.limits)?;
            }
        }
        self.conclude(value, record)
    }

    fn update(&mut self, value: &Expr) {
        let top = self.environment.last_mut().expect("the variable's binding is on top");
        (top.term, top.is_evaluated, self.news) = (value.clone(), true, 1);
    }

    fn premise(&mut self, waiting: Waiting, term: Expr, record: &mut Record) -> Goal {
        self.waiting.push(waiting);
        record.premise();
        Goal::Reduce(term)
    }

    fn begin(
        &mut self,
        rule: Rule,
        mark: &'static str,
        term: &Expr,
        record: &mut Record,
    ) -> Result<(), Failure> {
        record.apply(rule, self.bytes())?;
        record.mark(mark);
        record.show(|out, room| self.write_configuration(term, out, room))?;
        self.news = 0;
        Ok(())
    }

    fn conclude(&mut self, value: Expr, record: &mut Record) -> Next {
        record.conclude(|out, room| self.write_configuration(&value, out, room))?;
        self.news = 0;
        Ok(Goal::Return(value))
    }

    fn bytes(&self) -> usize {
        let bindings = (self.environment.len() + self.set_aside.len()) * size_of::<Binding>();
        named::bytes_held() + bindings + size_of_val(&*self.waiting) + size_of_val(&*self.operands)
    }

    fn notation(&self, room: usize) -> Notation<'_> {
        Notation { names: &self.names, is_infix: false, room }
    }

    /// The top bindings, each with the brackets and commas of its frame.
    fn entries(&self, most: usize, room: usize) -> Vec<Entry> {
        let (start, top) = newest(&self.environment, most);
        let entry = |(at, binding): (usize, &Binding)| {
            let is_news = at + self.news >= self.environment.len();
            let mut before = Phrase::of(Style::Sign, if binding.starts_frame { "[" } else { " " });
            self.names.write(binding.name, &mut before).sign("↓(");
            let mut after =
                Phrase::of(Style::Sign, if binding.is_evaluated { ", 1)" } else { ", 0)" });
            let ends_frame = self.environment.get(at + 1).is_none_or(|next| next.starts_frame);
            after.sign(if ends_frame { "]" } else { "," });
            Entry { before, content: self.notation(room).term(&binding.term), after, is_news }
        };
        (start..).zip(top).map(entry).collect()
    }

    /// `D term`
    fn write_configuration(&self, term: &Expr, out: &mut Phrase, room: Room) {
        let entries = self.entries(room.entries, room.term);
        out.sign(if entries.is_empty() { "[]" } else { "" });
        let term = self.notation(room.term).term(term);
        let entries = abbreviated(entries, self.environment.len(), term.width(), room);
        out.joined(entries, "").gap().append(&term);
    }
}

impl Semantics for Lmbr<'_> {
    fn definitions(&self, room: usize) -> Vec<Phrase> {
        let abbreviation =
            |(name, body): (&Name, _)| self.notation(room).entry(*name, " ≡ ", body, true);
        let entries = self.functions.iter().map(abbreviation).chain(self.entries(usize::MAX, room));
        entries.map(|entry| entry.whole()).collect()
    }

    fn derive(&mut self, number: usize, record: &mut Record) -> Result<Answer, Failure> {
        let mut goal = Goal::Reduce(self.expressions[number].clone());
        let value = loop {
            goal = match goal {
                Goal::Reduce(term) => self.reduce(&term, record)?,
                Goal::Return(value) => match self.waiting.pop() {
                    Some(waiting) => self.resume(waiting, value, record)?,
                    None => break value,
                },
            };
        };
        Ok(self.notation(record.room.term).answer(&value))
    }

    fn heap(&self, room: Room) -> Option<Heap> {
        let entries = self.entries(room.listed, room.term).iter().map(Entry::whole).collect();
        Some(Heap { size: self.environment.len(), entries })
    }
}
