; input: a
(car input-lines) ; => "a"
(car input-data)
; exit: 1
; stderr: error[input]
; stderr: cannot both be read
