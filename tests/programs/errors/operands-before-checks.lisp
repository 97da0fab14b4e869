(+ 'a (error "second operand"))
; exit: 1
; stderr: second operand
