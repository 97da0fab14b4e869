; input: 1
; input: 2 (3
; input: 4
(write-lines input-data)
; => 1
; => 2
; exit: 1
; stderr: error[input]
; stderr: line 2, column 3
; stderr: never closed
