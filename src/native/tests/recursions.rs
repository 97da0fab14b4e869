//! Makes up groups of recursive functions, to try the optimiser.
//!
//! Many operands are errors or loops, and branches force their parameters in many orders, so that a
//! wrong claim of strictness changes what a program prints.

use fastrand::Rng;

/// `N` is a number, `L` a list of numbers, `F` a function on numbers and `B` a test. `C` names one
/// of the functions with less fuel, and `V` and `W` are the variables that a form binds.
const NUMBERS: &[&str] = &[
    "(+ N N)",
    "(- N N)",
    "(* N N)",
    "(+ N 1)",
    "(+ (* N 3) (- N N))",
    "(remainder N 7)",
    "(quotient N N)",
    "(if B N N)",
    "(if B N N)",
    "(seq N N)",
    "(cond (B N) (B N))",
    "(C N N L F)",
    "(C N N L F)",
    "(C N N L f)",
    "((identity (C N)) N L F)",
    "((car (list (C))) N N L F)",
    "(F N)",
    "(car L)",
    "(length (string->list (number->string N)))",
    "(car (cons N L))",
    "(let ((V N)) (+ V N))",
    "(let ((V N)) (if B V (+ V N)))",
    "(let* ((V N) (W N)) (if B (- W V) (- V W)))",
    "(let loop ((i 3) (V N) (W N)) (if (= i 0) V (loop (- i 1) (+ W N) V)))",
    "(letrec ((g (lambda (V W) (if B W (+ V N))))) (+ (g N N) (g N N)))",
    "(match L ((cons V (cons W _)) (+ W V)) ((list V) V) ('() N))",
    "(foldr (lambda (V W) (if B V W)) N (take 3 L))",
    "(foldl + N (take 3 L))",
    "(seven N N N N N N N)",
    "((identity seven) N N N N N N N)",
];
const LISTS: &[&str] = &[
    "(cons N L)",
    "(cons N L)",
    "(list N N N)",
    "(cdr L)",
    "(if B L L)",
    "(map F L)",
    "(append L L)",
    "(from N)",
    "(let ((both (partition (lambda (V) B) (take 6 L)))) (append (cdr both) (car both)))",
    "(letrec ((p (cons N q)) (q (cons (car p) (map F p)))) q)",
];
const FUNCTIONS: &[&str] = &["(lambda (V) (+ V N))", "(+ N)", "(const N)", "(compose F F)"];
const TESTS: &[&str] = &[
    "(< N N)",
    "(= N N)",
    "(null? L)",
    "(eq N N)",
    "(or B B)",
    "(and B B)",
    "(not B)",
    "(pair? L)",
];
const RARE_NUMBERS: &[&str] = &["0.5", "4611686018427387903", "-18446744073709551616", "2/3"];

struct Generator {
    rng: Rng,
    functions: usize,
    /// One leaf in so many is a fault.
    rarity: u32,
    raises: bool,
    made: usize,
}

pub fn recursive_program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (functions, rarity, raises) = (rng.usize(1..4), rng.u32(6..60), rng.u8(..3) > 0);
    let mut generator = Generator { rng, functions, rarity, raises, made: 0 };
    let mut text =
        "(define (seven a b c d e f g) (if (< g 3) (+ f a) (seven b c d e f a (- (min g 5) 1))))\n"
            .to_string();
    for function in 0..functions {
        let base = generator.fill("N", 1, false);
        let step = generator.fill("N", 3, true);
        text += &format!("(define (f{function} k a b xs f) (if (= k 0) {base} {step}))\n");
    }
    for _ in 0..3 {
        let call = generator.fill("(f0 2 N N L F)", 1, false);
        text += &format!("(let ((a 1) (b 2) (xs '(4 5 6)) (f 1+)) {call})\n");
    }
    text
}

impl Generator {
    fn fill(&mut self, template: &str, depth: u32, may_call: bool) -> String {
        let names = if self.rng.bool() { ["a", "b"] } else { ["b", "a"] };
        let part = |letter| {
            let (forms, leaves): (_, &[&str]) = match letter {
                'N' => (NUMBERS, &["a", "b", "a", "b", "0", "2"]),
                'L' => (LISTS, &["xs", "xs", "'(3 1 2)"]),
                'F' => (FUNCTIONS, &["f", "negate"]),
                'B' => (TESTS, &["(< a b)", "(< b 2)", "(= a 0)", "#t"]),
                'C' if may_call => return format!("f{} (- k 1)", self.rng.usize(..self.functions)),
                'C' => return "(lambda (k a b xs f) (f b)) 0".into(),
                'V' | 'W' => return names[usize::from(letter == 'W')].into(),
                _ => return letter.to_string(),
            };
            if depth > 0 && self.rng.u8(..5) > 0 {
                let form = forms[self.rng.usize(..forms.len())];
                self.fill(form, depth - 1, may_call)
            } else if self.rng.u32(..self.rarity) == 0 {
                self.fault()
            } else if letter == 'N' && self.rng.u8(..20) == 0 {
                RARE_NUMBERS[self.rng.usize(..RARE_NUMBERS.len())].into()
            } else {
                leaves[self.rng.usize(..leaves.len())].into()
            }
        };
        template.chars().map(part).collect()
    }

    fn fault(&mut self) -> String {
        self.made += 1;
        match self.rng.u8(..6) {
            0..4 if self.raises => format!("(error \"{}\")", self.made),
            0 | 4 => "((label spin (lambda x (spin x))) 0)".into(),
            1 => "(label hole hole)".into(),
            _ => "(car 'stray)".into(),
        }
    }
}
