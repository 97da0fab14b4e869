; Launchbury, "A Natural Semantics for Lazy Evaluation", §6.1. His let is our letrec.
; The test is made once, and t ends up as a pair that points to itself.
;
;   hyperpure derive lisp/papers/launchbury-ones.lisp --system launchbury
;
; flags: --take 4

(letrec ((u #f) (t (if u '() (cons 1 t)))) t)
; => (1 1 1 1 ...)
