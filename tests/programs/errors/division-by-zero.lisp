(/ 1 0)
; exit: 1
; stderr: error[arithmetic]: division by zero in (/ 1 0)
