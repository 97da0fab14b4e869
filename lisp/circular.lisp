; The circular list of Example 1 of "A Lazy Evaluator".
; Once its two pairs are built, it prints without any more steps.
; flags: --take 5

(define l (cons 1 (cons 2 l)))

l ; => (1 2 1 2 1 ...)
