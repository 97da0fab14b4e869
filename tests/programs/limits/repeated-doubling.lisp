; flags: --max-memory 20M
(define (f s) (seq s (f (string-append s s))))
(f "a")
; exit: 3
; stderr: error[memory-limit]
