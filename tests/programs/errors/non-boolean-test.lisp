(if 0 1 2)
; exit: 1
; stderr: IF needs a test that is T or NIL, but got 0
; stderr: (not (null? x))
