(sqrt -4)
; exit: 1
; stderr: error[arithmetic]
; stderr: not a real number
