; The opening example of Henderson and Morris, "A Lazy Evaluator".
; g uses y twice or not at all. Eager evaluation wastes work in the first call, and call by name
; in the second. Lazy evaluation wastes none: see `hyperpure compare lisp/g.lisp`.

(define (g x y) (if (eq x 0) 1 (* y y)))

(g 0 (+ 3 4)) ; => 1
(g 1 (+ 3 4)) ; => 49
