; Newton's square root. One function makes ever better guesses, and another decides when to stop.

(define (guesses n) (iterate (lambda (x) (/ (+ x (/ n x)) 2)) 1))

(define (within tolerance xs)
  (if (< (abs (- (car xs) (cadr xs))) tolerance)
      (cadr xs)
      (within tolerance (cdr xs))))

(take 5 (guesses 2))        ; => (1 3/2 17/12 577/408 665857/470832)
(within 1e-9 (guesses 2.0)) ; => 1.414213562373095
