; Terms from Abou Ghaly et al., "Operational Semantics for Lazy Evaluation". Their μ is our label.
;
;   hyperpure derive lisp/papers/abou-ghaly.lisp --system lmbr
;   hyperpure derive lisp/papers/abou-ghaly.lisp --system lazy-pcf

; The first case of μ: the body needs x itself, and both systems loop. Derive it with -e first-case.
(define first-case (label x (+ x x)))

; The second case: it does not.
(define second-case (label x (+ 2 5)))

; Figure 3. Lmβr ends with an empty environment, and LAZY-PCF+SHAR with three bindings.
((lambda (x y) (+ (* ((lambda x x) (- 4 2)) x) x)) (+ 3 7) (* 2 6))
; => 30
