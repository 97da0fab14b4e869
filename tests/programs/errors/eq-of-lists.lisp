(eq 1 (cons (error "no") (error "no")))
; exit: 1
; stderr: EQ needs atoms, but got (_ . _)
; stderr: equal?
