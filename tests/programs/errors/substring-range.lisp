(substring "abc" 1 4)
; exit: 1
; stderr: SUBSTRING needs an end
; stderr: got 4
