; Doubles in a loop: adds up the escape times of an n by n picture of the Mandelbrot set.
(define n 500)
(define (escape cx cy x y k)
  (if (or (= k 200) (> (+ (* x x) (* y y)) 4.0))
      k
      (escape cx cy (+ (- (* x x) (* y y)) cx) (+ (* 2.0 (* x y)) cy) (+ k 1))))
(define (place k low) (+ low (/ (* 2.5 (exact->inexact k)) (exact->inexact n))))
(define (row j) (sum (map (lambda (i) (escape (place i -2.0) (place j -1.25) 0.0 0.0 0)) (range 0 n))))
(sum (map row (range 0 n))) ; => 13458233
