; Launchbury, "A Natural Semantics for Lazy Evaluation", §4.1: the two ways to have no value.
; Derive one term at a time:
;
;   hyperpure derive lisp/papers/launchbury-recursion.lisp -e '(fix-by-cycle id)'

; The proof fails, since x is out of the heap while it is evaluated.
(define black-hole (letrec ((x x)) x))

; The proof never ends.
(define loop (letrec ((f (lambda x (f x)))) (f 2)))

; Applied to id, this one loops.
(define fix-by-unrolling (letrec ((fix (lambda f (f (fix f))))) fix))

; Applied to id, this one is a black hole.
(define fix-by-cycle (letrec ((fix (lambda f (letrec ((x (f x))) x)))) fix))

(define (id y) y)

; Both find a fixed point where there is one to find.
(car (cdr (fix-by-unrolling (lambda ones (cons 1 ones)))))
; => 1
(car (cdr (fix-by-cycle (lambda ones (cons 1 ones)))))
; => 1
