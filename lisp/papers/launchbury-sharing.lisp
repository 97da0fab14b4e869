; Launchbury, "A Natural Semantics for Lazy Evaluation", §4. His let is our letrec.
; v is demanded twice, and computed once.
;
;   hyperpure derive lisp/papers/launchbury-sharing.lisp --system launchbury

(letrec ((u (+ 3 2)) (v (+ u 1))) (+ v v))
; => 12
