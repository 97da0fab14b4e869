; The Fibonacci numbers, defined through themselves.
; Each is added up once and then shared. Under call by name the same text takes exponential time.

(define n 20)

(define fibs (cons 0 (cons 1 (zip-with + fibs (cdr fibs)))))

(take 10 fibs)    ; => (0 1 1 2 3 5 8 13 21 34)
(list-ref fibs n) ; => 6765
