//! Makes up programs from a seed.
//!
//! They are typed, so that most have an answer, but with a few faults and loops where laziness may
//! or may not reach them. Names are few, so that they often shadow one another.

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Number,
    Truth,
    Text,
    List,
    Function(Box<Type>, Box<Type>),
}

struct Generator {
    rng: Rng,
    scope: Vec<(String, Type)>,
}

pub fn generated_program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), scope: Vec::new() };
    let mut text = String::new();
    for number in 0..generator.rng.usize(0..4) {
        let kind = generator.any_type();
        text += &format!("(define d{number} {})\n", generator.term(&kind, 3));
        generator.scope.push((format!("d{number}"), kind));
    }
    for _ in 0..generator.rng.usize(1..3) {
        let kind = generator.pick(&[
            Type::Number,
            Type::Number,
            Type::List,
            Type::List,
            Type::Truth,
            Type::Text,
        ]);
        text += &(generator.term(&kind, 5) + "\n");
    }
    text
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn any_type(&mut self) -> Type {
        if self.rng.u8(..4) == 0 {
            return Type::Function(Box::new(self.any_type()), Box::new(self.any_type()));
        }
        self.pick(&[
            Type::Number,
            Type::Number,
            Type::Number,
            Type::List,
            Type::List,
            Type::Truth,
            Type::Text,
        ])
    }

    fn name(&mut self) -> String {
        self.pick(&["a", "b", "c", "x", "y", "unused", "subject"]).into()
    }

    fn within(&mut self, bindings: &[(&str, &Type)], kind: &Type, depth: u32) -> String {
        self.scope.extend(bindings.iter().map(|&(name, kind)| (name.to_string(), kind.clone())));
        let term = self.term(kind, depth);
        self.scope.truncate(self.scope.len() - bindings.len());
        term
    }

    fn term(&mut self, kind: &Type, depth: u32) -> String {
        if self.rng.u8(..150) == 0 {
            let faults = [
                "(error \"boom\")",
                "(car '())",
                "(quotient 1 0)",
                "(label x x)",
                "missing",
                "'stray",
                "((label f (lambda x (f x))) 0)",
            ];
            return self.pick(&faults).into();
        }
        match (depth, self.rng.u8(..10)) {
            (0, _) | (_, 0) => self.leaf(kind),
            (_, 1..=4) => self.binding_form(kind, depth - 1),
            _ => self.operation(kind, depth - 1),
        }
    }

    fn leaf(&mut self, kind: &Type) -> String {
        let visible =
            |at: usize| self.scope[at + 1..].iter().all(|(inner, _)| *inner != self.scope[at].0);
        let names: Vec<String> = (0..self.scope.len())
            .filter(|&at| self.scope[at].1 == *kind && visible(at))
            .map(|at| self.scope[at].0.clone())
            .collect();
        if !names.is_empty() && self.rng.u8(..5) > 0 {
            return self.pick(&names);
        }
        match kind {
            Type::Number if self.rng.u8(..12) == 0 => self
                .pick(&[
                    "4611686018427387903",
                    "-4611686018427387904",
                    "9223372036854775807",
                    "-9223372036854775808",
                    "100000000000000000000",
                    "1/3",
                    "0.5",
                ])
                .into(),
            Type::Number => self.rng.i32(-3..10).to_string(),
            Type::Truth => self.pick(&["#t", "#f"]).into(),
            Type::Text => self.pick(&["\"\"", "\"ab\"", "\"é \\\"q\\\"\""]).into(),
            Type::List => self.pick(&["'()", "'(1)", "'(3 1 2)", "(list 5 4 0 4)"]).into(),
            Type::Function(..) => self.operation(kind, 0),
        }
    }

    /// A form that can have any type.
    fn binding_form(&mut self, kind: &Type, depth: u32) -> String {
        let (name, other, number, list) =
            (self.name(), self.any_type(), &Type::Number, &Type::List);
        let bound = [(name.as_str(), &other)];
        match self.rng.u8(..11) {
            0 | 1 => format!(
                "(let (({name} {})) {})",
                self.term(&other, depth),
                self.within(&bound, kind, depth)
            ),
            2 => format!(
                "(if {} {} {})",
                self.term(&Type::Truth, depth),
                self.term(kind, depth),
                self.term(kind, depth)
            ),
            3 | 4 => {
                let function = Type::Function(Box::new(other.clone()), Box::new(kind.clone()));
                format!("({} {})", self.term(&function, depth), self.term(&other, depth))
            }
            5 => format!("(seq {} {})", self.term(&other, depth), self.term(kind, depth)),
            6 => {
                let both = [("p", &other), ("q", list)];
                let (p, q) =
                    (self.within(&both[1..], &other, depth), self.within(&both[..1], list, depth));
                format!("(letrec ((p {p}) (q (cons 1 {q}))) {})", self.within(&both, kind, depth))
            }
            7 => {
                let (times, start) = (self.rng.u8(..6), self.term(kind, depth));
                let next = self.within(&[("k", number), ("total", kind)], kind, depth);
                format!(
                    "(let go ((k {times}) (total {start})) (if (<= k 0) total (go (- k 1) {next})))"
                )
            }
            8 => {
                let (subject, empty) = (self.term(list, depth), self.term(kind, depth));
                let pair = self.within(&[("h", number), ("r", list)], kind, depth);
                format!("(match {subject} ('() {empty}) ((cons h r) {pair}))")
            }
            9 => format!("(cdr (cons {} {}))", self.term(&other, depth), self.term(kind, depth)),
            _ => format!(
                "(funarg {} {name} {})",
                self.within(&bound, kind, depth),
                self.term(&other, depth)
            ),
        }
    }

    fn operation(&mut self, kind: &Type, depth: u32) -> String {
        // A capital letter stands for a term: a Number, a Boolean, a String, a List, a Function on
        // numbers or a Predicate.
        let templates: &[&str] = match kind {
            Type::Function(from, to) => {
                let name = self.name();
                return format!("(lambda ({name}) {})", self.within(&[(&name, from)], to, depth));
            }
            Type::Number => &[
                "(+ N N)",
                "(- N N)",
                "(* N N)",
                "(+ N N N)",
                "(- N)",
                "(modulo N 7)",
                "(quotient N 2)",
                "(remainder N -3)",
                "(/ N 2)",
                "(car (cons N L))",
                "(car (append L '(0)))",
                "(sum (take 4 L))",
                "(max N N)",
                "(string-length S)",
                "((+ N) N)",
                "(foldr - N (take 3 L))",
                "(cond (B N) (B N) (else N))",
            ],
            Type::Truth => &[
                "(< N N)",
                "(= N N)",
                "(>= N N N)",
                "(eq N N)",
                "(eq S S)",
                "(atom L)",
                "(null? L)",
                "(pair? L)",
                "(and B B)",
                "(or B B)",
                "(not B)",
                "(any? P (take 3 L))",
                "(number? N)",
                "(string<? S S)",
            ],
            Type::Text => &[
                "(string-append S S)",
                "(number->string N)",
                "(string-upcase S)",
                "(car (string-split S \" \"))",
                "(substring S 0 0)",
            ],
            Type::List => &[
                "(cons N L)",
                "(cons N L)",
                "(list N N)",
                "(cdr (cons N L))",
                "(map F L)",
                "(filter P (take 5 L))",
                "(append L L)",
                "(take 3 L)",
                "(take 4 (iterate F N))",
                "(label ring (cons N ring))",
                "`(1 ,N ,@L)",
                "(zip-with + L L)",
                "(sort < (take 4 L))",
                "(cdr (span P (take 4 L)))",
            ],
        };
        let template = self.pick(templates);
        let on_numbers = |to| Type::Function(Box::new(Type::Number), Box::new(to));
        let fill = |c| match c {
            'N' => self.term(&Type::Number, depth),
            'B' => self.term(&Type::Truth, depth),
            'S' => self.term(&Type::Text, depth),
            'L' => self.term(&Type::List, depth),
            'F' => self.term(&on_numbers(Type::Number), depth),
            'P' => self.term(&on_numbers(Type::Truth), depth),
            _ => c.to_string(),
        };
        template.chars().map(fill).collect()
    }
}
