(foldl-strict (flip const) 0 (list (error "reached") 1))
; exit: 1
; stderr: reached
