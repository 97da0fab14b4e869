; Rebinding a name never changes what an expansion or a prelude function does.
(define (append a b) 'mine)
(define (+ a b) 'plus)
(define (null? x) 'null)
(define (pair? x) 'pair)
(define (negate x) 'negate)
(define quasiquote 'word)
(define t 'tee)
(define nil 'nought)
`(,@'(1) 2)                        ; => (1 2)
(concat '((1) (2)))                ; => (1 2)
(sum '(1 2))                       ; => 3
(list (+ 1 2) (append 1 2) (- 1))  ; => (PLUS MINE -1)
(match '(1) ((list x) x))          ; => 1
(list t nil #t #f '() (and))       ; => (TEE NOUGHT T NIL NIL T)
(let ((let 1) (list 2) (letrec 3)) (define (f) (cons let (cons list letrec))) (f)) ; => (1 2 . 3)
(let ((else #f)) (cond (else 1) (#t 2))) ; => 2
(let ((x 1) (unused 2)) (list ((lambda () unused)) (< 0 x 2)))  ; => (2 T)
