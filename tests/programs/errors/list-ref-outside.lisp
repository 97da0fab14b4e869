(list-ref '(a) 1)
; exit: 1
; stderr: the position is outside the list
