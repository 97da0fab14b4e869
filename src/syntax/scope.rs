//! What a name means where nothing rebinds it.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::atom::Primitive;
use crate::term::Operator;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builtin {
    Truth(bool),
    Operator(Operator),
    Keyword(Keyword),
}

macro_rules! keywords {
    ($($variant:ident $name:literal $usage:literal $doc:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Keyword { $($variant),* }

        impl Keyword {
            const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant)),*];

            pub fn usage(self) -> &'static str {
                match self { $(Self::$variant => $usage),* }
            }

            pub fn doc(self) -> &'static str {
                match self { $(Self::$variant => $doc),* }
            }
        }
    };
}

keywords! {
    Quote "QUOTE" "(quote datum)" "The datum itself, also written 'datum."
    Lambda "LAMBDA" "(lambda (name ...) body)" "A function, which takes its operands one at a time."
    Label "LABEL" "(label name expression)" "The expression, in which name stands for itself."
    Funarg "FUNARG" "(funarg expression name value ...)" "The expression, where each name has its value."
    Letrec "LETREC" "(letrec ((name value) ...) body)" "Binds names that can see one another."
    Let "LET" "(let ((name value) ...) body)" "Binds names. With a name after let, it makes a loop."
    LetStar "LET*" "(let* ((name value) ...) body)" "Binds names, each of which sees those before it."
    List "LIST" "(list element ...)" "The list of the elements, none of them evaluated."
    And "AND" "(and test ...)" "T if every test is T. It stops at the first NIL."
    Or "OR" "(or test ...)" "T if some test is T. It stops at the first T."
    Cond "COND" "(cond (test body) ... (else body))" "The body of the first test that is T."
    Match "MATCH" "(match value (pattern body) ...)" "The body of the first pattern that fits."
    Quasiquote "QUASIQUOTE" "(quasiquote datum)" "Quotes all but what follows , or ,@. Also written `datum."
    Unquote "UNQUOTE" "`(... ,expression ...)" "Puts a value into quasiquoted data."
    UnquoteSplicing "UNQUOTE-SPLICING" "`(... ,@list ...)" "Puts a list's elements into a quasiquoted list."
    Define "DEFINE" "(define name value) or (define (name parameter ...) body)" "Names a value, at the top level or at the head of a body."
    Include "INCLUDE" "(include \"path\")" "Loads a file once, relative to this one."
    WriteLines "WRITE-LINES" "(write-lines list)" "Prints each element on a line, strings without quotes."
}

static BUILTINS: LazyLock<HashMap<&str, Builtin>> = LazyLock::new(|| {
    use Operator::{Atom, Car, Cdr, Cons, Eq, If, Seq};
    let forms =
        [Cons, Car, Cdr, Atom, Eq, If, Seq].map(|form| (form.name(), Builtin::Operator(form)));
    let primitives = Primitive::ALL.iter().flat_map(|&primitive| {
        let meaning = Builtin::Operator(Operator::Primitive(primitive));
        primitive.names().iter().map(move |&name| (name, meaning))
    });
    let keywords = Keyword::NAMES.iter().map(|&(name, keyword)| (name, Builtin::Keyword(keyword)));
    let truths = [("T", Builtin::Truth(true)), ("NIL", Builtin::Truth(false))];
    forms.into_iter().chain(primitives).chain(keywords).chain(truths).collect()
});

pub fn builtin(name: &str) -> Option<Builtin> {
    BUILTINS.get(name).copied()
}

pub fn builtin_names<'a>() -> impl Iterator<Item = &'a str> {
    BUILTINS.keys().map(|name| -> &'a str { name })
}

/// The paper's ten words, which cannot be rebound.
pub fn is_reserved(name: &str) -> bool {
    ["CONS", "CAR", "CDR", "ATOM", "EQ", "IF", "LAMBDA", "QUOTE", "LABEL", "FUNARG"].contains(&name)
}
