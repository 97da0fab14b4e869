; For each function, its value and then what it must not force. Demanding `no` fails the test.
(define no (error "forced"))

(list (not #t) (not #f))                     ; => (NIL T)
(list (eq? 'a 'a) (eq? 'a 'b))               ; => (T NIL)
(eq? (cons no no) '())                       ; => NIL
(list (equal? '(1 ("a")) '(1 ("a"))) (equal? '(1) '(1 2)) (equal? 1 1.0)) ; => (T NIL NIL)
(equal? (cons 1 no) (cons 2 no))             ; => NIL
(identity 1)                                 ; => 1
(pair? (identity (cons no no)))              ; => T
(const 1 no)                                 ; => 1
(compose 1+ (* 2) 5)                         ; => 11
(compose (const 1) no no)                    ; => 1
(flip - 1 3)                                 ; => 2
(flip const no 1)                            ; => 1
(fix (lambda (self n) (if (= n 0) 1 (* n (self (- n 1))))) 5) ; => 120
(car (fix (lambda (self) (cons 1 no))))      ; => 1
(deep-seq '(1 (2)) 'done)                    ; => DONE
(pair? (deep-seq (list (lambda (x) no)) (cons no no))) ; => T

; These need all their operands, so there is nothing for them to leave alone.
(list (zero? 0) (zero? 0.5) (positive? 1) (positive? 0) (negative? -1) (negative? 0)) ; => (T NIL T NIL T NIL)
(list (even? -2) (even? 3) (odd? -3) (odd? 0)) ; => (T NIL T NIL)
(list (1+ 1) (1- 1) (abs -1/2) (abs 2))      ; => (2 0 1/2 2)
(list (min 1 2) (min 2 1) (max 1 2) (max 2 1)) ; => (1 1 2 2)
(list (gcd 12 -18) (gcd 0 0) (lcm 4 -6) (lcm 0 0)) ; => (6 0 12 0)
(list (sum '()) (sum '(1 2 3)) (product '()) (product '(2 3 4))) ; => (0 6 1 24)
(list (list->string '()) (list->string '("a" "b" "c"))) ; => ("" "abc")
(string-join '("a" "b" "c") ", ")            ; => "a, b, c"
(string-join '("a") no)                      ; => "a"

(caar `((1 . ,no) . ,no))                    ; => 1
(cadr `(,no 1 . ,no))                        ; => 1
(cdar `((,no . 1) . ,no))                    ; => 1
(cddr `(,no ,no . 1))                        ; => 1
(caaar `(((1 . ,no) . ,no) . ,no))           ; => 1
(caadr `(,no (1 . ,no) . ,no))               ; => 1
(cadar `((,no 1 . ,no) . ,no))               ; => 1
(caddr `(,no ,no 1 . ,no))                   ; => 1
(cdaar `(((,no . 1) . ,no) . ,no))           ; => 1
(cdadr `(,no (,no . 1) . ,no))               ; => 1
(cddar `((,no ,no . 1) . ,no))               ; => 1
(cdddr `(,no ,no ,no . 1))                   ; => 1
(cadddr `(,no ,no ,no 1 . ,no))              ; => 1

(describe `(a 1/2 "s" ,car (()) . 2))        ; => "(A 1/2 \"s\" #<function> (NIL) . 2)"
(describe `(((,(cons no no))) ,@(range 1 10) ,no . ,no)) ; => "((((...))) 1 2 3 4 5 6 7 8 9 ...)"
(abs -0.0)                                   ; => 0.0
