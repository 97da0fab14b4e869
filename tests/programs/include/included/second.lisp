(include "first.lisp")
(include "../cycle.lisp")
(define second (+ first 1))
(quote second)
