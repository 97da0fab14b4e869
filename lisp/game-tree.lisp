; Alpha-beta pruning on the whole tree of a game. A branch that is pruned is never built.
; The game: take one, two or three matches from a heap. Whoever takes the last one wins.

(define n 14)

(define (moves heap)
  (filter (lambda (left) (>= left 0)) (list (- heap 1) (- heap 2) (- heap 3))))

; A tree is a position followed by the trees of its moves.
(define (tree heap) (cons heap (map tree (moves heap))))

; The worth to the player who is to move, 1 or -1, clamped between alpha and beta.
(define (worth alpha beta node)
  (if (null? (cdr node))
      (max alpha -1)
      (let best ((alpha alpha) (children (cdr node)))
        (if (or (>= alpha beta) (null? children))
            alpha
            (best (max alpha (- (worth (- beta) (- alpha) (car children)))) (cdr children))))))

(define (wins? node) (= (worth -1 1 node) 1))

(wins? (tree n))                                              ; => T
; The winning move leaves a multiple of four.
(map car (filter (compose not wins?) (cdr (tree n))))         ; => (12)
