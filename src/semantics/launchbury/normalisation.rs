//! §3.1: `e*` gives every argument a name.

use crate::semantics::named::{Expr, Form, Names};
use crate::term::with_stack;

/// `e*`, of a term whose bound variables are distinct already. An atom needs no name, as in §4.
pub fn normalised(term: &Expr, names: &mut Names) -> Expr {
    let mut form = term.form().clone();
    for part in form.parts_mut() {
        *part = with_stack(|| normalised(part, names));
    }
    let arguments = match &mut form {
        // LABEL is `let x = e in x`.
        Form::Mu(name, body) => {
            let parts = [body.clone(), term.with(Form::Var(*name))];
            return term.with(Form::Let([*name].into(), parts.into()));
        }
        Form::Apply(parts) => &mut parts[1..],
        Form::Cons(parts) => parts,
        _ => return term.with(form),
    };
    let (mut binders, mut parts) = (Vec::new(), Vec::new());
    for argument in arguments {
        if !matches!(argument.form(), Form::Var(_) | Form::Atom(_)) {
            let name = names.fresh("y");
            binders.push(name);
            parts.push(std::mem::replace(argument, argument.with(Form::Var(name))));
        }
    }
    if binders.is_empty() {
        return term.with(form);
    }
    parts.push(term.with(form));
    term.with(Form::Let(binders.into(), parts.into()))
}
