; flags: --max-memory 20M
(define (f n) (seq n (f (* n n))))
(f 3)
; exit: 3
; stderr: error[memory-limit]
