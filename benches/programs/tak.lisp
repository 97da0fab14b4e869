; Three-argument calls whose operands are all needed in the end.
(define n 10)
(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))
(tak (* 3 n) (* 2 n) (+ n 2)) ; => 13
