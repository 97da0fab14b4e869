; Hamming's numbers, whose only prime factors are 2, 3 and 5, in order.
; The list feeds on its own earlier elements.

(define (union xs ys)
  (let ((x (car xs)) (y (car ys)))
    (cond ((< x y) (cons x (union (cdr xs) ys)))
          ((< y x) (cons y (union xs (cdr ys))))
          (else (cons x (union (cdr xs) (cdr ys)))))))

(define hamming
  (cons 1 (union (map (* 2) hamming)
                 (union (map (* 3) hamming) (map (* 5) hamming)))))

(take 15 hamming)       ; => (1 2 3 4 5 6 8 9 10 12 15 16 18 20 24)
(list-ref hamming 1690) ; => 2125764000
