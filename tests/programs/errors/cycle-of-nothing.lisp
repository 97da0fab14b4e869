(cycle '())
; exit: 1
; stderr: CYCLE: the list is empty
