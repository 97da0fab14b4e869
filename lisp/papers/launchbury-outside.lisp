; Launchbury, "A Natural Semantics for Lazy Evaluation", §4. His let is our letrec.
; With the let outside the lambda, the calls share one v: 5 additions.
;
;   hyperpure derive lisp/papers/launchbury-outside.lisp --system launchbury

(letrec ((u (+ 3 2))
         (f (letrec ((v (+ u 1))) (lambda x (+ v x)))))
  (+ (f 2) (f 3)))
; => 17
