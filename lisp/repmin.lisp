; Bird's repmin: replace every leaf of a tree by the least leaf, in one walk.
; The walk is handed its own result, which it may put into the new tree before it is known.

; The pair of the least leaf, and the tree with `new` at every leaf.
(define (walk tree new)
  (if (pair? tree)
      (let ((left (walk (car tree) new)) (right (walk (cdr tree) new)))
        (cons (min (car left) (car right)) (cons (cdr left) (cdr right))))
      (cons tree new)))

(define (repmin tree)
  (letrec ((result (walk tree (car result))))
    (cdr result)))

(repmin '((7 . 3) . (9 . (2 . 8)))) ; => ((2 . 2) 2 2 . 2)
