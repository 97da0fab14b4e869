//! What to tell someone who wrote a name that is not bound.

/// What to write here in place of another LISP's word.
pub fn habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "SET!" | "SETQ" | "SETF" | "SET-CAR!" | "SET-CDR!" | "RPLACA" | "RPLACD" => {
            "nothing can be changed here: bind a new name with let, or pass the new value to the next call"
        }
        "DEFUN" | "DEFN" => "write (define (name parameter ...) body)",
        "DEFVAR" | "DEFPARAMETER" | "DEFCONSTANT" | "DEF" => "write (define name value)",
        "DEFMACRO" | "DEFINE-SYNTAX" | "DEFINE-SYNTAX-RULE" | "DEFINE-MACRO" => {
            "there are no macros: operands are lazy, so a function made with define can do the same"
        }
        "DISPLAY" | "DISPLAYLN" | "PRINT" | "PRINTLN" | "PRINC" | "PRINTF" | "WRITE"
        | "NEWLINE" | "FORMAT" => {
            "the value of each top-level expression is printed; for plain text use (write-lines list)"
        }
        "DELAY" | "FORCE" | "LAZY" | "MAKE-PROMISE" | "!" | "!!" => {
            "everything is delayed until it is needed: write the expression alone, or use seq to force it early"
        }
        "CONS-STREAM" | "STREAM-CONS" | "LAZY-CONS" => "every list is a stream here: write cons",
        "STREAM-CAR" | "STREAM-FIRST" | "HEAD" | "FIRST" => "write car",
        "STREAM-CDR" | "STREAM-REST" | "TAIL" | "REST" => "write cdr",
        "THE-EMPTY-STREAM" | "STREAM-NULL" | "EMPTY-STREAM" | "EMPTY" => "write '()",
        "STREAM-NULL?" | "STREAM-EMPTY?" | "EMPTY?" => "write null?",
        "BEGIN" | "PROGN" => {
            "there are no effects to put in order: (seq a b) forces a and is then b"
        }
        "WHEN" | "UNLESS" => "write (if test a b), with both branches",
        "CASE" => "write (match value (pattern body) ...)",
        "DO" | "LOOP" | "WHILE" | "FOR" | "DOLIST" | "DOTIMES" | "FOR-EACH" => {
            "use map or a fold, or loop with (let go ((name value) ...) body)"
        }
        "FUNCALL" | "APPLY" => "write (f a b), or fold f over a list with foldl",
        "SECOND" => "write cadr",
        "THIRD" => "write caddr",
        "NTH" => "write (list-ref list position)",
        "ADD1" => "write 1+",
        "SUB1" => "write 1-",
        "SQR" | "SQUARE" => "write (* x x)",
        "/=" | "!=" | "<>" => "write (not (= a b))",
        "IOTA" | "IN-RANGE" => "write (range low high)",
        "APPEND-MAP" | "FLAT-MAP" | "FLATMAP" => "write concat-map",
        "ASSQ" | "ASSV" => "write assoc",
        "LIST?" => {
            "a list may be infinite, so only its start can be tested: write (or (null? x) (pair? x))"
        }
        "EXIT" | "QUIT" => {
            "a program ends after its last expression; to leave the REPL, enter :quit"
        }
        "MAPCAR" => "write map",
        "REDUCE" | "FOLD" | "FOLD-LEFT" | "FOLD-RIGHT" => "write foldl, foldl-strict or foldr",
        "MEMBER" | "MEMQ" => "write member?",
        "LOAD" | "REQUIRE" | "IMPORT" => "write (include \"path\")",
        "READ" | "READ-LINE" => "input is the lazy list input-lines, or input-data",
        "TRUE" | "FALSE" => "write #t or #f",
        "ELSE" => "else stands only as the test of the last clause of a cond",
        _ if name.starts_with("STREAM-") => {
            "every list is a stream here: use the function for lists"
        }
        _ => return None,
    })
}

/// The bound name that is a few slips of the finger away, if there is one.
pub fn nearest<'a>(name: &str, bound: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 100;
    let length = name.chars().count();
    let slips = (length / 3).max(1);
    bound
        .filter(|other| {
            length <= LONGEST_COMPARED && other.chars().count().abs_diff(length) <= slips
        })
        .map(|other| (strsim::osa_distance(name, other), other))
        .filter(|&(distance, _)| distance <= slips && distance < length)
        .min()
        .map(|(_, other)| other)
}
