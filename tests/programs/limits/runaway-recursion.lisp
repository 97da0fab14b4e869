; flags: --max-memory 20M
(define (f n) (+ 1 (f n)))
(f 0)
; exit: 3
; stderr: error[memory-limit]
; stderr: seq
; stderr: --take
