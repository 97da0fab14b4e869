(define ones (cons 1 ones))
(seq (list-ref ones 3) (+ 1 ones))
; exit: 1
; stderr: + needs a number, but got (1 1 1 1 1 1
; stderr:  ...)
