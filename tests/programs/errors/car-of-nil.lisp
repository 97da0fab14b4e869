(car '())
; exit: 1
; stderr: CAR needs a pair, but got NIL
; stderr: null?
