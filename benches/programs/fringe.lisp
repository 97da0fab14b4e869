; Hewitt's leaf comparator on two trees of 2^n equal leaves and different shapes.
(define n 18)
(define (tree parts low high)
  (if (= low high)
      low
      (let ((mid (+ low (quotient (- high low) parts))))
        (cons (tree parts low mid) (tree parts (+ mid 1) high)))))
(define (join xs ys) (if (null? xs) ys (cons (car xs) (join (cdr xs) ys))))
(define (leaves x)
  (if (pair? x) (join (leaves (car x)) (leaves (cdr x))) (list x)))
(define (matches total xs ys)
  (cond ((null? xs) total)
        ((= (car xs) (car ys)) (seq total (matches (+ total 1) (cdr xs) (cdr ys))))
        (else total)))
(define (power k) (if (= k 0) 1 (* 2 (power (- k 1)))))
(matches 0 (leaves (tree 2 1 (power n))) (leaves (tree 3 1 (power n)))) ; => 262144
