//! What a name is for: how it is used, and a sentence or two.

use crate::atom::Symbol;
use crate::syntax::{Builtin, Loader, Reader, builtin};
use crate::term::{Definition, Operator, Program, Stream, Term};

pub struct Reference {
    pub usage: String,
    pub doc: String,
}

pub fn reference(name: &Symbol, loader: &Loader) -> Option<Reference> {
    if let Some(definition) = loader.lookup(name) {
        return Some(of_definition(&loader.program[definition], &loader.program));
    }
    let lower = name.as_str().to_lowercase();
    let (usage, doc) = match builtin(name.as_str())? {
        Builtin::Truth(true) => (lower, "The atom T, which is true."),
        Builtin::Truth(false) => (lower, "The atom NIL, which is false and is the empty list."),
        Builtin::Keyword(keyword) => (keyword.usage().into(), keyword.doc()),
        Builtin::Operator(operator) => {
            let (parameters, doc) = of_operator(operator);
            (format!("({lower} {})", parameters.join(" ")), doc)
        }
    };
    Some(Reference { usage, doc: doc.into() })
}

fn of_operator(operator: Operator) -> (&'static [&'static str], &'static str) {
    match operator {
        Operator::Cons => (&["a", "b"], "The pair of a and b, neither of them evaluated."),
        Operator::Car => (&["pair"], "The first part of a pair: a list's first element."),
        Operator::Cdr => (&["pair"], "The second part of a pair: the rest of a list."),
        Operator::Atom => (&["x"], "T for an atom and NIL for a pair."),
        Operator::Eq => (&["a", "b"], "Whether two atoms are the same one."),
        Operator::If => (&["test", "a", "b"], "a if the test is T, and b if it is NIL."),
        Operator::Seq => (&["a", "b"], "Forces a to its outermost form, and is then b."),
        Operator::Primitive(primitive) => (primitive.parameters(), primitive.doc()),
    }
}

/// A definition is described by the comment lines just above it.
fn of_definition(definition: &Definition, program: &Program) -> Reference {
    let name = definition.name.as_str().to_lowercase();
    if let Term::Input(stream) = program[definition.body] {
        let doc = match stream {
            Stream::Arguments => "The script's arguments, as a list of strings.",
            Stream::Lines => "The lines of standard input, as a lazy list of strings.",
            Stream::Data => "The s-expressions on standard input, as a lazy list.",
        };
        return Reference { usage: name, doc: doc.into() };
    }
    let (span, form) = (definition.span, program.text(definition.span));
    let data = Reader::read_all(span.source, form).unwrap_or_default();
    let header =
        data.first().and_then(|form| form.list()?.get(1)).filter(|target| target.list().is_some());
    let before = &program.source(span.source).text[..span.start as usize];
    let above = before.rsplit('\n').skip(1).map(str::trim).map_while(|line| line.strip_prefix(';'));
    let mut comment: Vec<&str> = above.map(|line| line.trim_start_matches(';').trim()).collect();
    comment.reverse();
    Reference {
        usage: header.map_or(name, |header| form[header.span.range()].into()),
        doc: comment.join(" "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atom::Primitive;

    #[test]
    fn the_manual_lists_every_primitive_and_prelude_name() {
        let (loader, page) = (Loader::default(), include_str!("../../docs/prelude.md"));
        let defined = loader.program.definitions.iter().map(|definition| definition.name.as_str());
        for name in defined.chain(Primitive::ALL.iter().map(|primitive| primitive.name())) {
            let Reference { usage, doc } = reference(&Symbol::new(name), &loader).unwrap();
            assert!(
                !doc.is_empty() && page.contains(&format!("| `{usage}` | {doc}")),
                "{usage}: {doc}"
            );
        }
    }

    #[test]
    fn every_prelude_function_has_a_test() {
        let tests = concat!(
            include_str!("../../tests/programs/prelude/functions.lisp"),
            include_str!("../../tests/programs/prelude/lists.lisp")
        );
        for definition in &Loader::default().program.definitions[Stream::ALL.len()..] {
            let call = format!("({} ", definition.name).to_lowercase();
            assert!(tests.contains(&call), "{call}");
        }
    }
}
