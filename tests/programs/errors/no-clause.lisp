(cond (#f 1))
; exit: 1
; stderr: error[no-match]
