(length (take 2 (iterate-strict (const (error "reached")) 1)))
; exit: 1
; stderr: reached
