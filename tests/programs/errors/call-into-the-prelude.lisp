(define (third-field row) (list-ref row 2))
(define (main) (sum (map third-field '((1 2 3) (4 5)))))
(main)
; exit: 1
; stderr: call-into-the-prelude.lisp:1:27
; stderr: in THIRD-FIELD
