; Force and Finite, from "A Lazy Evaluator": how to get conventional evaluation back.
; To find that a structure is finite is to evaluate all of it.

(define (finite s)
  (if (atom s) t (if (finite (car s)) (finite (cdr s)) nil)))

(define (force f s) (if (finite s) (f s) nil))

; CAR alone would never add 3 and 4.
(force car (list (+ 1 2) (+ 3 4))) ; => 3
