; Example 2 of "A Lazy Evaluator": do two trees have the same leaves in the same order?
; The plain solution flattens both. Lazily, it stops at the first difference, so the depth n of
; the rest does not matter: see `hyperpure compare lisp/leaves.lisp --sweep n=1..12`.

(define n 7)

(define (eqleaves x y) (eqlist (flatten x) (flatten y)))

(define (flatten x)
  (if (atom x) (cons x nil) (append (flatten (car x)) (flatten (cdr x)))))

(define (append x y)
  (if (null x) y (cons (car x) (append (cdr x) y))))

(define (eqlist x y)
  (cond ((null x) (null y))
        ((null y) nil)
        ((eq (car x) (car y)) (eqlist (cdr x) (cdr y)))
        (else nil)))

(define (huge depth)
  (if (eq depth 0) 'leaf (cons (huge (- depth 1)) (huge (- depth 1)))))

(eqleaves (list 'a (huge n)) (list 'b (huge n))) ; => NIL
