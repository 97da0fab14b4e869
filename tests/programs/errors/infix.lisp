(1 + 2)
; exit: 1
; stderr: the operator comes first
