; A producer, a filter, a map and a strict fold, through unknown functions, in constant space.
(define n 4000000)
(define (upto i high) (if (> i high) '() (cons i (upto (+ i 1) high))))
(define (keep ok? xs)
  (cond ((null? xs) '())
        ((ok? (car xs)) (cons (car xs) (keep ok? (cdr xs))))
        (else (keep ok? (cdr xs)))))
(define (each f xs) (if (null? xs) '() (cons (f (car xs)) (each f (cdr xs)))))
(define (fold f total xs)
  (if (null? xs) total (seq total (fold f (f total (car xs)) (cdr xs)))))
(fold (lambda (a b) (+ a b))
      0
      (each (lambda (x) (remainder (* x x) 1000))
            (keep (lambda (x) (= (remainder x 2) 1)) (upto 1 n)))) ; => 866000000
