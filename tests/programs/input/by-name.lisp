; Input can be read only once, so call by name has to share it.
; flags: --strategy name
; input: a
; input: b
(append input-lines input-lines) ; => ("a" "b" "a" "b")
