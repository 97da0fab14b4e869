(define (f n) (seq n (f (+ n (/ 1 n)))))
(f 3/2)
; flags: --max-memory 100M
; exit: 3
; stderr: error[memory-limit]
