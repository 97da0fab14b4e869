; The n-queens puzzle, as the list of all its solutions.
; There is no backtracking in the text: to ask for the first solution is to search only that far.

(define n 8)

; A board is the list of its queens' columns, the newest row first.
(define (safe? column board)
  (all? identity
        (zip-with (lambda (other rows-apart)
                    (not (or (= other column) (= (abs (- other column)) rows-apart))))
                  board
                  (from 1))))

(define (extensions board)
  (map (lambda (column) (cons column board))
       (filter (lambda (column) (safe? column board)) (range 1 (+ n 1)))))

(define (boards rows)
  (if (= rows 0) '(()) (concat-map extensions (boards (- rows 1)))))

(car (boards n)) ; => (4 2 7 3 6 8 5 1)
