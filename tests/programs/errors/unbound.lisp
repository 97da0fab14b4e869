(car (cons 1 lenght)) ; => 1
(lenght 2)
; exit: 1
; stderr: warning: LENGHT is not defined
; stderr: did you mean LENGTH?
; stderr: error[unbound-variable]
