; flags: --max-memory 20M
(define (f n kept) (seq n (seq kept (if (= n 0) kept (f (+ n 1) (cons n kept))))))
(f (expt 2 100000) 0)
; exit: 3
; stderr: error[memory-limit]
