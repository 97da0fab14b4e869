(include "nowhere.lisp")
; exit: 2
; stderr: cannot read
; stderr: nowhere.lisp
; stderr: missing.lisp:1:1
