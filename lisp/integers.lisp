; Example 1 of "A Lazy Evaluator": an infinite list, of which only two pairs are ever built.

(define (integers i) (cons i (integers (+ i 1))))

(car (cdr (integers 0))) ; => 1
