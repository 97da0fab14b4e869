(define xs '(2 3))
`(1 ,(car xs) ,@xs 4)     ; => (1 2 2 3 4)
`(1 . ,xs)                ; => (1 2 3)
`(,@xs . 5)               ; => (2 3 . 5)
`,xs                      ; => (2 3)
`(a `(b ,(c ,@xs)))       ; => (A (QUASIQUOTE (B (UNQUOTE (C 2 3)))))
(take 3 `(0 ,@(from 1) 9)) ; => (0 1 2)
(car `(1 ,(error "no")))  ; => 1
