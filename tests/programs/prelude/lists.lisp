; For each function, its value and then what it must not force. Demanding `no` fails the test.
(define no (error "forced"))

(list-ref '(a b c) 2)                        ; => C
(list-ref `(,no b . ,no) 1)                  ; => B
(last '(a b c))                              ; => C
(last (list no no 'c))                       ; => C
(list (take 2 '(a b c)) (take 5 '(a)) (take -1 '(a))) ; => ((A B) (A) NIL)
(list (take 0 no) (length (take 1 (cons no no)))) ; => (NIL 1)
(list (drop 2 '(a b c)) (drop 5 '(a)) (drop -1 '(a))) ; => ((C) NIL (A))
(car (drop 1 `(,no b . ,no)))                ; => B
(take-while odd? '(1 3 4 5))                 ; => (1 3)
(list (take-while odd? `(1 2 . ,no)) (car (take-while odd? (cons 1 no)))) ; => ((1) 1)
(drop-while odd? '(1 3 4 5))                 ; => (4 5)
(car (drop-while odd? `(1 2 . ,no)))         ; => 2
(span odd? '(1 3 4 5))                       ; => ((1 3) 4 5)
(list (caar (span odd? (cons 1 no))) (car (span odd? `(1 2 . ,no)))) ; => (1 (1))
(partition odd? '(1 2 3 4))                  ; => ((1 3) 2 4)
(let ((parts (partition odd? `(1 2 . ,no)))) (list (caar parts) (cadr parts))) ; => (1 2)

(take 3 (from 1/2))                          ; => (1/2 3/2 5/2)
(car (from 'a))                              ; => A
(list (range 1 4) (range 4 4) (range 5 4))   ; => ((1 2 3) NIL NIL)
(take 2 (range 0 +inf.0))                    ; => (0 1)
(take 4 (iterate (* 2) 1))                   ; => (1 2 4 8)
(length (take 3 (iterate no no)))            ; => 3
(take 4 (iterate-strict (* 2) 1))            ; => (1 2 4 8)
(car (iterate-strict no 1))                  ; => 1
(take 2 (repeat 'a))                         ; => (A A)
(length (take 3 (repeat no)))                ; => 3
(take 5 (cycle '(a b)))                      ; => (A B A B A)
(cadr (cycle `(,no b . ,no)))                ; => B
(unfold (lambda (n) (if (= n 0) '() (cons n (- n 1)))) 3) ; => (3 2 1)
(length (take 3 (unfold (const (cons no no)) no))) ; => 3

(map 1+ '(1 2))                              ; => (2 3)
(length (take 2 (map no `(,no ,no . ,no))))  ; => 2
(filter odd? '(1 2 3))                       ; => (1 3)
(list (car (filter odd? `(2 1 . ,no))) (length (filter (const #t) (list no)))) ; => (1 1)
(append '(1) '(2 3))                         ; => (1 2 3)
(cadr (append `(,no 2 . ,no) no))            ; => 2
(concat '((1) () (2 3)))                     ; => (1 2 3)
(cadr (concat `((,no) (2 . ,no) . ,no)))     ; => 2
(concat-map (lambda (x) (list x x)) '(1 2))  ; => (1 1 2 2)
(car (concat-map (const (cons 1 no)) (cons no no))) ; => 1
(reverse '(1 2 3))                           ; => (3 2 1)
(car (reverse (list no 1)))                  ; => 1
(zip-with + '(1 2 3) '(10 20))               ; => (11 22)
(list (zip-with no '() no) (length (zip-with no (list no) (cons no no)))) ; => (NIL 1)
(zip '(1 2) '(a b c))                        ; => ((1 A) (2 B))
(list (zip '() no) (caar (zip (cons 1 no) (cons no no)))) ; => (NIL 1)
(interleave '(1 2 3) '(a))                   ; => (1 A 2 3)
(list (car (interleave (cons 1 no) no)) (cadr (interleave (cons no no) (cons 'a no)))) ; => (1 A)
(merge < '(1 3) '(1.0 2 4))                  ; => (1 1.0 2 3 4)
(car (merge < (cons 2 no) (cons 1 no)))      ; => 1
(list (sort < '()) (sort < '(3 1 2 5 4)))    ; => (NIL (1 2 3 4 5))
(sort (lambda (a b) (< (car a) (car b))) '((2 a) (1 b) (2 c) (1 d) (2 e))) ; => ((1 B) (1 D) (2 A) (2 C) (2 E))
(length (sort no (list no)))                 ; => 1
; Finding the least element compares only the winners of the earlier rounds.
(car (sort (lambda (a b) (if (= (+ a b) 7) no (< a b))) '(1 3 2 4))) ; => 1

(foldr cons '(end) '(1 2))                   ; => (1 2 END)
(foldr const no (cons 1 no))                 ; => 1
(foldl - 10 '(1 2))                          ; => 7
(foldl (flip const) no (list no 1))          ; => 1
(foldl-strict - 10 '(1 2))                   ; => 7
(foldl-strict const 1 (list no no))          ; => 1
(list (fold-balanced cons 'none '()) (fold-balanced cons no '(a b c d e))) ; => (NONE (((A . B) C . D) . E))
(fold-balanced const no (list 1 no no))      ; => 1
(scanl + 0 '(1 2 3))                         ; => (0 1 3 6)
(list (car (scanl no 1 no)) (length (scanl no no (list no)))) ; => (1 2)
(list (length '()) (length '(a b)))          ; => (0 2)
(length (list no no))                        ; => 2

(list (any? odd? '(2 4)) (any? odd? '()))    ; => (NIL NIL)
(any? odd? `(2 3 . ,no))                     ; => T
(list (all? odd? '(1 3)) (all? odd? '()))    ; => (T T)
(all? odd? `(1 2 . ,no))                     ; => NIL
(list (member? '(1) '(2 (1))) (member? 3 '(1 2))) ; => (T NIL)
(list (member? 1 (cons 1 no)) (member? no '())) ; => (T NIL)
(list (assoc "b" '(("a" . 1) ("b" . 2))) (assoc 'c '((a . 1)))) ; => (("b" . 2) NIL)
(car (assoc 'b `((a . ,no) (b . ,no) . ,no))) ; => B
