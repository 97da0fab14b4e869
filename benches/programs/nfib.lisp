; Function calls and small integers: counts its own calls.
(define n 33)
(define (nfib k)
  (if (< k 2) 1 (+ 1 (+ (nfib (- k 1)) (nfib (- k 2))))))
(nfib n) ; => 11405773
