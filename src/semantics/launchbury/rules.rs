//! The rules. One that has to wait for a premise has a second half, `…_resumed`, which is given
//! that premise's value.

use arrayvec::ArrayVec;

use super::{Launchbury, Waiting};
use crate::atom::{Operand, Primitive};
use crate::engine::Failure;
use crate::semantics::named::{Expr, Form, Goal, Name, Pattern};
use crate::semantics::values::operate;
use crate::semantics::{Record, Rule, System};
use crate::term::{Operator, Term};

type Next = Result<Goal, Failure>;

impl Launchbury<'_> {
    /// Starts on the one rule that fits a term, or hands a value to the rule that waits for it.
    pub(super) fn advance(&mut self, goal: Goal, record: &mut Record) -> Next {
        match goal {
            Goal::Reduce(term) => {
                self.collect(&term, record)?;
                match term.form() {
                    Form::Lambda(..) => self.lambda(term, record),
                    Form::Apply(_) => self.application(term, record),
                    &Form::Var(name) if self.updates() => self.variable(name, term, record),
                    &Form::Var(name) => self.variable_by_name(name, &term, record),
                    Form::Let(names, parts) => self.let_(names, parts, &term, record),
                    Form::Atom(_) | Form::Cons(_) => self.constructor(term, record),
                    Form::Primitive(operator, _) => self.primitive(*operator, term, record),
                    Form::Case(..) => self.case(term, record),
                    Form::Mu(..) => unreachable!("normalisation leaves no μ"),
                }
            }
            Goal::Return(value) => {
                let Waiting { term, proved, has_value } =
                    self.waiting.pop().expect("a rule is waiting");
                let next = match term.form() {
                    Form::Apply([_, argument]) => self.application_resumed(argument, &value),
                    &Form::Var(name) => {
                        return self.variable_resumed(name, value, has_value, record);
                    }
                    Form::Case(patterns, _) => self.case_resumed(patterns, &term, &value),
                    &Form::Primitive(operator, _) => {
                        self.primitive_resumed(operator, &term, proved as usize + 1, value, record)
                    }
                    _ => unreachable!("no other rule waits"),
                };
                next.map_err(|failure| failure.at(term.site()))
            }
        }
    }

    /// Lambda: `Γ : λx.e ⇓ Γ : λx.e`
    fn lambda(&mut self, term: Expr, record: &mut Record) -> Next {
        record.apply(Rule::Lambda, self.bytes())?;
        self.conclude(term, record)
    }

    /// Application: `Γ : e x ⇓ Θ : z`, if `Γ : e ⇓ Δ : λy.e′` and `Δ : e′[x/y] ⇓ Θ : z`
    fn application(&mut self, term: Expr, record: &mut Record) -> Next {
        record.apply(Rule::Application, self.bytes())?;
        self.show(&term, record)?;
        Ok(self.premise(term.form().parts()[0].clone(), term, 0, record))
    }

    /// In §5.2.3 the second premise is `(Δ, y ↦ x) : e′ ⇓ Θ : z`.
    fn application_resumed(&mut self, argument: &Expr, function: &Expr) -> Next {
        let Form::Lambda(parameter, body) = function.form() else {
            return Err(Failure::not_a_function(&function.operand(), &self.preview(function)));
        };
        if self.updates() {
            return Ok(Goal::Reduce(body.substituted(argument, *parameter)));
        }
        self.bind(*parameter, argument.clone());
        Ok(Goal::Reduce(body.clone()))
    }

    /// Variable: `(Γ, x ↦ e) : x ⇓ (Δ, x ↦ z) : ẑ`, if `Γ : e ⇓ Δ : z`
    fn variable(&mut self, name: Name, term: Expr, record: &mut Record) -> Next {
        let bound = self.look_up(name, &term, record)?;
        self.heap.remove(&name);
        Ok(self.premise(bound, term, 0, record))
    }

    fn variable_resumed(
        &mut self,
        name: Name,
        value: Expr,
        had_value: bool,
        record: &mut Record,
    ) -> Next {
        let renamed = value.renamed(&mut self.names);
        self.heap.insert(name, value);
        self.news.extend((!had_value).then_some(name));
        self.conclude(renamed, record)
    }

    /// Variable in §5.2.3: `(Γ, x ↦ e) : x ⇓ Δ : z`, if `(Γ, x ↦ e) : ê ⇓ Δ : z`
    fn variable_by_name(&mut self, name: Name, term: &Expr, record: &mut Record) -> Next {
        Ok(Goal::Reduce(self.look_up(name, term, record)?.renamed(&mut self.names)))
    }

    /// Let: `Γ : let x₁ = e₁ … in e ⇓ Δ : z`, if `(Γ, x₁ ↦ e₁ …) : e ⇓ Δ : z`
    fn let_(&mut self, names: &[Name], parts: &[Expr], term: &Expr, record: &mut Record) -> Next {
        record.apply(Rule::Let, self.bytes())?;
        self.show(term, record)?;
        for (name, bound) in names.iter().zip(parts) {
            self.bind(*name, bound.clone());
        }
        Ok(Goal::Reduce(parts[names.len()].clone()))
    }

    /// Constructor: `Γ : c x₁ … xₙ ⇓ Γ : c x₁ … xₙ`
    fn constructor(&mut self, term: Expr, record: &mut Record) -> Next {
        record.apply(Rule::Constructor, self.bytes())?;
        self.conclude(term, record)
    }

    /// Primitive: `Γ : e₁ ⊕ e₂ ⇓ Θ : n₁ ⊕ n₂`, if `Γ : e₁ ⇓ Δ : n₁` and `Δ : e₂ ⇓ Θ : n₂`
    fn primitive(&mut self, operator: Operator, term: Expr, record: &mut Record) -> Next {
        record.apply(Rule::Primitive, self.bytes())?;
        if is_ours(operator) {
            record.mark_as_ours();
        }
        self.show(&term, record)?;
        Ok(self.premise(term.form().parts()[0].clone(), term, 0, record))
    }

    fn primitive_resumed(
        &mut self,
        operator: Operator,
        term: &Expr,
        proved: usize,
        value: Expr,
        record: &mut Record,
    ) -> Next {
        let parts = term.form().parts();
        // Ours: `Γ : seq e₁ e₂ ⇓ Θ : z`, if `Γ : e₁ ⇓ Δ : z₁` and `Δ : e₂ ⇓ Θ : z`
        if operator == Operator::Seq {
            return Ok(Goal::Reduce(parts[1].clone()));
        }
        self.operands.push(value);
        if let Some(next) = parts.get(proved) {
            return Ok(self.premise(next.clone(), term.clone(), proved, record));
        }
        let values: ArrayVec<Expr, 3> =
            self.operands.drain(self.operands.len() - proved..).collect();
        let operands: ArrayVec<Operand, 3> = values.iter().map(Expr::operand).collect();
        let limits = self.task.options.limits;
        let result = operate(operator, &operands, limits, |at| self.preview(&values[at]))?;
        // Ours: of a list, every pair but the first is put in the heap.
        let atom = |_: &mut Self, atom| term.with(Form::Atom(atom));
        let cons = |this: &mut Self, car, cdr| term.with(Form::Cons([car, this.named(cdr)]));
        let result = result.build(self, atom, cons);
        self.conclude(result, record)
    }

    /// Case: `Γ : case e of {cᵢ y₁ … yₘ → eᵢ} ⇓ Θ : z`, if `Γ : e ⇓ Δ : cₖ x₁ … xₘ` and
    /// `Δ : eₖ[x₁/y₁ … xₘ/yₘ] ⇓ Θ : z`
    fn case(&mut self, term: Expr, record: &mut Record) -> Next {
        record.apply(Rule::Case, self.bytes())?;
        if matches!(term.form(), Form::Case(patterns, _) if patterns.contains(&Pattern::Default)) {
            record.mark_as_ours();
        }
        self.show(&term, record)?;
        Ok(self.premise(term.form().parts()[0].clone(), term, 0, record))
    }

    fn case_resumed(&mut self, patterns: &[Pattern], term: &Expr, value: &Expr) -> Next {
        let mut branches = patterns.iter().zip(&term.form().parts()[1..]);
        let chosen = branches.find_map(|(pattern, branch)| match (pattern, value.form()) {
            (Pattern::Cons([h, t]), Form::Cons([car, cdr])) => {
                Some(branch.substituted(car, *h).substituted(cdr, *t))
            }
            (Pattern::Truth(holds), Form::Atom(atom)) if atom.as_truth() == Some(*holds) => {
                Some(branch.clone())
            }
            (Pattern::Default, Form::Atom(_) | Form::Cons(_)) => Some(branch.clone()),
            _ => None,
        });
        chosen.map(Goal::Reduce).ok_or_else(|| match self.task.program[term.site()] {
            Term::Form(written, _) => {
                Failure::of_form(written, &value.operand(), &self.preview(value))
            }
            _ => unreachable!("a case comes from IF, CAR, CDR or ATOM"),
        })
    }

    fn updates(&self) -> bool {
        self.task.system == System::Launchbury
    }

    /// Starts a Variable rule. Without a binding no rule applies, and the proof fails.
    fn look_up(&mut self, name: Name, term: &Expr, record: &mut Record) -> Result<Expr, Failure> {
        let bound = self.heap.get(&name).cloned();
        if bound.is_some() {
            record.apply(Rule::Variable, self.bytes())?;
        }
        self.show(term, record)?;
        bound.ok_or_else(|| self.names.missing(name, term.site(), self.task.program))
    }

    /// Has the judgement of `term` wait for that of `part`.
    fn premise(&mut self, part: Expr, term: Expr, proved: usize, record: &mut Record) -> Goal {
        let is_value = matches!(part.form(), Form::Lambda(..) | Form::Atom(_) | Form::Cons(_));
        let has_value = is_value && matches!(term.form(), Form::Var(_));
        self.waiting.push(Waiting { term, proved: proved as u32, has_value });
        record.premise();
        Goal::Reduce(part)
    }

    /// A value as the argument of a constructor.
    fn named(&mut self, value: Expr) -> Expr {
        let Form::Cons(_) = value.form() else { return value };
        let name = self.names.fresh("y");
        let variable = value.with(Form::Var(name));
        self.bind(name, value);
        variable
    }
}

/// The paper's primitives take atoms to an atom. These take any value, or give a list or nothing.
fn is_ours(operator: Operator) -> bool {
    use Primitive::*;
    const TESTS: &[Primitive] =
        &[IsNull, IsPair, IsNumber, IsInteger, IsSymbol, IsString, IsFunction, Same];
    const OTHERS: &[Primitive] =
        &[StringSplit, StringWords, StringToList, Error, NoMatch, NoClause];
    match operator {
        Operator::Primitive(primitive) => TESTS.contains(&primitive) || OTHERS.contains(&primitive),
        _ => operator == Operator::Seq,
    }
}
