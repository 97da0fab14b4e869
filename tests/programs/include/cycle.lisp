(include "included/first.lisp") ; => SECOND
(include "included/../included/second.lisp")
(define replaced 'here)
(list first second replaced) ; => (1 2 HERE)
