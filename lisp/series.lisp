; Power series, each the infinite list of its exact coefficients.
; A differential equation is a definition as it stands, since an integral's first term is known.

(define (add f g) (zip-with + f g))

(define (multiply f g)
  (cons (* (car f) (car g))
        (add (map (* (car f)) (cdr g)) (multiply (cdr f) g))))

(define (integral constant f) (cons constant (zip-with / f (from 1))))

(define exponential (integral 1 exponential))
(define sine (integral 0 cosine))
(define cosine (integral 1 (map negate sine)))

; A binary tree is empty, or is a node with two trees: C = 1 + x C².
(define catalan (cons 1 (multiply catalan catalan)))

(take 6 exponential)                                          ; => (1 1 1/2 1/6 1/24 1/120)
(take 6 sine)                                                 ; => (0 1 0 -1/6 0 1/120)
(take 6 (add (multiply sine sine) (multiply cosine cosine)))  ; => (1 0 0 0 0 0)
(take 8 catalan)                                              ; => (1 1 2 5 14 42 132 429)
