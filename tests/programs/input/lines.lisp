; flags: -- one --two
; input: first
; input:  second 
arguments            ; => ("one" "--two")
input-lines          ; => ("first" " second ")
(length input-lines) ; => 2
