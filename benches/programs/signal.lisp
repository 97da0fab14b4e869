; Doubles in streams: a damped spring as two integrals that feed each other.
(define n 2000000)
(define (integral start rates)
  (seq start (cons start (integral (+ start (* 0.0001 (car rates))) (cdr rates)))))
(define (energy x v) (sqrt (+ (* x x) (* v v))))
(letrec ((xs (integral 1.0 vs))
         (vs (integral 0.0 (zip-with (lambda (x v) (- (* -1.0 x) (* 0.01 v))) xs vs))))
  (inexact->exact (round (sum (take n (zip-with energy xs vs)))))) ; => 1269571
