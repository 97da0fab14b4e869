(define a (+ b 1))
(define b (+ a 1))
a
; exit: 1
; stderr: error[black-hole]
