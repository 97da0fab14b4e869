(pair? (from (error "reached")))
; exit: 1
; stderr: reached
