; Example 4 of "A Lazy Evaluator": Example 1 in the bare core.
; `hyperpure trace lisp/example-4.lisp --view cells` shows the paper's 21 steps.

(FUNARG
  ((LAMBDA INTS (CAR (CDR (INTS 0))))
   (LABEL INTEGERS
     (LAMBDA I (CONS I (INTEGERS (PLUS I 1))))))) ; => 1
