; A list defined through itself, with numbers past 64 bits.
(define n 500000)
(define (scale k xs) (cons (* k (car xs)) (scale k (cdr xs))))
(define (union xs ys)
  (cond ((< (car xs) (car ys)) (cons (car xs) (union (cdr xs) ys)))
        ((< (car ys) (car xs)) (cons (car ys) (union xs (cdr ys))))
        (else (cons (car xs) (union (cdr xs) (cdr ys))))))
(define (pick k xs) (if (= k 0) (car xs) (seq xs (pick (- k 1) (cdr xs)))))
(pick n (letrec ((h (cons 1 (union (scale 2 h) (union (scale 3 h) (scale 5 h)))))) h)) ; => 1963145986589542835428335321783374248113491158464862900715520000000
