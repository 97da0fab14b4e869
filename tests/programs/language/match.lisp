(define (kind x)
  (match x
    (0 'zero)
    ("s" 'text)
    (#t 'true)
    (() 'empty)
    ('(a (b) . c) 'quoted)
    ((list 'op a b) (+ a b))
    ((list _ _ _ _ _ _ (cons p q) z) (list p q z))
    ((cons h _) h)
    (other (list other))))
(map kind `(0 "s" #t () (a (b) . c) (op 1 2) (op 1) (1 2 3 4 5 6 (7 . 8) 9) 0.0))
; => (ZERO TEXT TRUE EMPTY QUOTED 3 OP (7 8 9) (0.0))
(kind car)                                               ; => (#<function>)
(match (error "no") (_ 1))                               ; => 1
(match (error "no") (x 1) (0 2))                         ; => 1
(match (cons (error "no") (error "no")) ((cons a b) 2))  ; => 2
(match (cons 1 (error "no")) ((list 2 b) b) (_ 3))       ; => 3
(match '(1) (nil 'empty) (_ 'full))                      ; => FULL
(match '(1 . 2) ((cons h t) t))                          ; => 2
(let ((x '(1 2))) (match x ((cons x y) (cons y x))))     ; => ((2) . 1)
