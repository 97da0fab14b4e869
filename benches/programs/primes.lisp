; Quarendon's sieve: one suspended filter for each prime found so far.
(define n 2500)
(define (from i) (cons i (from (+ i 1))))
(define (strike p xs)
  (if (= (remainder (car xs) p) 0)
      (strike p (cdr xs))
      (cons (car xs) (strike p (cdr xs)))))
(define (sieve xs) (cons (car xs) (sieve (strike (car xs) (cdr xs)))))
(define (pick k xs) (if (= k 0) (car xs) (seq xs (pick (- k 1) (cdr xs)))))
(pick n (sieve (from 2))) ; => 22343
