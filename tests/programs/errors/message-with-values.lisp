(define (f x) (error 'f "is negative:" x (from x)))
(f (- 3))
; exit: 1
; stderr: error[user]: F is negative: -3 (-3 -2 -1 0 1 2 3 4 5 6 ...)
