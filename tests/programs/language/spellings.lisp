(let ((x 1) (y 2)) (let ((x y) (y x)) (list x y))) ; => (2 1)
(let* ((x 1) (x (+ x 1))) x)        ; => 2
(let () 5)                          ; => 5
(let go () 6)                       ; => 6
(let ((go 3)) (let go ((k go)) (if (= k 0) 'done (go (- k 1))))) ; => DONE
((lambda () 7))                     ; => 7
((lambda (_ _ x) x) 1 2 3)          ; => 3
(funarg (cons x y) x 1 y 2 x 3)     ; => (1 . 2)
(list (and) (or) (and 1) (or #f 2) (and #f (error "no")) (or #t (error "no"))) ; => (T NIL 1 2 NIL T)
(cond (#f 1) (#t 2) (else 3))       ; => 2
(define (parity n)
  (define (even n) (if (= n 0) 'even (odd (- n 1))))
  (define (odd n) (if (= n 0) 'odd (even (- n 1))))
  (even n))
(parity 7)                          ; => ODD
(map car '((1) (2)))                ; => (1 2)
(map (+ 1) '(1 2))                  ; => (2 3)
(zip-with cons '(1) '(2))           ; => ((1 . 2))
(map list '(1 2))                   ; => ((1) (2))
(foldr and #t '(#t #f))             ; => NIL
(list (+) (*) (+ 1 2 3) (- 10 1 2) (* 2 3 4) (/ 12 2 3) (- 5) (/ 4) (- 0.0)) ; => (0 1 6 7 24 2 -5 1/4 -0.0)
(list (< 1 2 3) (< 1 3 2) (= 1 1 1 2) (>= 3 3 2 1) (> 3 2 2)) ; => (T NIL NIL T NIL)
(list (< 1 (+ 1 1) 3 (* 2 2) 5) (< 1 (+ 1 1) 2)) ; => (T NIL)
(list (min 3 1 2) (max 1 3 2) (append '(1) '(2) '(3)) (string-append "a" "b" "c")) ; => (1 3 (1 2 3) "abc")
car                                 ; => #<function>
(cons 1 car)                        ; => (1 . #<function>)
later                               ; => DEFINED-LATER
(define later 'defined-later)
(write-lines '("text" a ("b" 1) ""))
; => text
; => A
; => ("b" 1)
; =>
