; Launchbury, "A Natural Semantics for Lazy Evaluation", §4. His let is our letrec.
; With the let inside the lambda, each call makes its own v: 6 additions.
;
;   hyperpure derive lisp/papers/launchbury-inside.lisp --system launchbury

(letrec ((u (+ 3 2))
         (f (lambda x (letrec ((v (+ u 1))) (+ v x)))))
  (+ (f 2) (f 3)))
; => 17
