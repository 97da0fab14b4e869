; Example 3 of "A Lazy Evaluator", due to P. Quarendon: the list of all primes.
; Each prime that is found puts one more filter on the integers after it.
; flags: --take 10

(define (integers i) (cons i (integers (+ i 1))))

; The list l without the multiples of x.
(define (primeswrt x l)
  (if (eq (mod (car l) x) 0)
      (primeswrt x (cdr l))
      (cons (car l) (primeswrt x (cdr l)))))

(define (primes l)
  (cons (car l) (primes (primeswrt (car l) (cdr l)))))

(primes (integers 2)) ; => (2 3 5 7 11 13 17 19 23 29 ...)
