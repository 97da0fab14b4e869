(include "second.lisp")
(define first 1)
(define replaced (quote there))
