(map (- 1) '(1)) ; => (
; exit: 1
; stderr: applies -1
; stderr: (lambda (x) (- x 1))
