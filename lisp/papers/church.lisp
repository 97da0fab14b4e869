; Church numerals, for the systems that have nothing but functions.
;
;   hyperpure derive lisp/papers/church.lisp --system krivine -e '(add two two id id)'

(define (zero f x) x)
(define (succ n f x) (f (n f x)))
(define (add m n f x) (m f (n f x)))
(define (multiply m n f) (m (n f)))
(define (two f x) (f (f x)))
(define three (succ two))
(define (id x) x)

; A numeral shows its size by applying a function that many times.
(multiply three (add two zero) (lambda k (+ k 1)) 0)
; => 6
