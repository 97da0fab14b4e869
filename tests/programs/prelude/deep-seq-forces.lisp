(deep-seq (list 1 (list (error "reached"))) 2)
; exit: 1
; stderr: reached
