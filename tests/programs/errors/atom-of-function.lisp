(atom car)
; exit: 1
; stderr: ATOM needs an atom or a pair, but got #<function>
; stderr: pair?
