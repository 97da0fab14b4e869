; Example 1 of Lang's paper on the lazy Krivine machine. The operand is a redex, and is reduced
; once though it is used twice: 14 transitions of the machine, and 10 steps of the calculus.
;
;   hyperpure derive lisp/papers/lang.lisp --system krivine
;   hyperpure derive lisp/papers/lang.lisp --system need-e

((lambda x (x x)) ((lambda y y) (lambda z z)))
; => #<function>
