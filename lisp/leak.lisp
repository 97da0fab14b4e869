; The classic leak of lazy programs. foldl builds n waiting additions before it does the first,
; and foldl-strict does each at once. To see it: hyperpure profile lisp/leak.lisp -o leak.svg

(define n 100000)

(define (lazy-total xs) (foldl + 0 xs))
(define (strict-total xs) (foldl-strict + 0 xs))

(lazy-total (range 0 n))   ; => 4999950000
(strict-total (range 0 n)) ; => 4999950000
