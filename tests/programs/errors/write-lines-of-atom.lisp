(write-lines (cons 1 2)) ; => 1
; exit: 1
; stderr: WRITE-LINES needs a list, but got 2
