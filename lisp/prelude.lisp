; The prelude: the functions that every program can use without defining them.
;
; A function that recurses does so through an inner loop, so that an operand which stays the same
; is not handed on at each turn: under the paper's rules every handing-on leaves a waiting cell.

;;; Truth and sameness

; T for NIL and NIL for T.
(define (not test) (if test #f #t))

; Whether a and b are the same atom. One of them may be a pair or a function.
(define (eq? a b) (eqv? a b))

; Whether a and b have the same shape and atoms. It stops at the first difference.
(define (equal? a b)
  (if (and (pair? a) (pair? b))
      (and (equal? (car a) (car b)) (equal? (cdr a) (cdr b)))
      (eqv? a b)))

;;; Functions

; x itself.
(define (identity x) x)

; x, whatever the second operand is.
(define (const x ignored) x)

; f after g.
(define (compose f g x) (f (g x)))

; f with its two operands swapped.
(define (flip f a b) (f b a))

; The x that is (f x), tied as one shared cycle.
(define (fix f) (label x (f x)))

; Forces every part of x, and is then result.
(define (deep-seq x result)
  (define (forced? x) (if (pair? x) (and (forced? (car x)) (forced? (cdr x))) #t))
  (seq (forced? x) result))

;;; Numbers

; Whether n is 0.
(define (zero? n) (= n 0))

; Whether n is above 0.
(define (positive? n) (> n 0))

; Whether n is below 0.
(define (negative? n) (< n 0))

; Whether the integer n is even.
(define (even? n) (= (remainder n 2) 0))

; Whether the integer n is odd.
(define (odd? n) (= (modulo n 2) 1))

; One more than n.
(define (1+ n) (+ n 1))

; One less than n.
(define (1- n) (- n 1))

; n without its sign.
(define (abs n) (if (<= n 0) (- 0 n) n))

; The lesser number. It also takes more than two.
(define (min a b) (if (<= a b) a b))

; The greater number. It also takes more than two.
(define (max a b) (if (<= a b) b a))

; The greatest common divisor.
(define (gcd a b) (if (= b 0) (abs a) (gcd b (remainder a b))))

; The least common multiple.
(define (lcm a b) (if (= (* a b) 0) 0 (quotient (abs (* a b)) (gcd a b))))

;;; Parts of lists

; The CAR of the CAR.
(define (caar x) (car (car x)))

; The CAR of the CDR: the second element.
(define (cadr x) (car (cdr x)))

; The CDR of the CAR.
(define (cdar x) (cdr (car x)))

; The CDR of the CDR.
(define (cddr x) (cdr (cdr x)))

; The CAR of the CAAR.
(define (caaar x) (car (car (car x))))

; The CAR of the CADR.
(define (caadr x) (car (car (cdr x))))

; The CAR of the CDAR.
(define (cadar x) (car (cdr (car x))))

; The CAR of the CDDR: the third element.
(define (caddr x) (car (cdr (cdr x))))

; The CDR of the CAAR.
(define (cdaar x) (cdr (car (car x))))

; The CDR of the CADR.
(define (cdadr x) (cdr (car (cdr x))))

; The CDR of the CDAR.
(define (cddar x) (cdr (cdr (car x))))

; The CDR of the CDDR.
(define (cdddr x) (cdr (cdr (cdr x))))

; The fourth element.
(define (cadddr x) (car (cdr (cdr (cdr x)))))

; The element at position k, counted from 0.
(define (list-ref xs k)
  (cond ((or (< k 0) (null? xs)) (error "LIST-REF: the position is outside the list"))
        ((= k 0) (car xs))
        (else (list-ref (cdr xs) (- k 1)))))

; The last element.
(define (last xs)
  (cond ((null? xs) (error "LAST: the list is empty"))
        ((null? (cdr xs)) (car xs))
        (else (last (cdr xs)))))

; The first n elements, or all if there are fewer.
(define (take n xs)
  (if (or (<= n 0) (null? xs)) '() (cons (car xs) (take (- n 1) (cdr xs)))))

; All but the first n elements.
(define (drop n xs)
  (if (or (<= n 0) (null? xs)) xs (drop (- n 1) (cdr xs))))

; The elements before the first that fails the test.
(define (take-while keep? xs)
  (let go ((xs xs))
    (if (or (null? xs) (not (keep? (car xs)))) '() (cons (car xs) (go (cdr xs))))))

; The list from the first element that fails the test.
(define (drop-while skip? xs)
  (let go ((xs xs))
    (if (or (null? xs) (not (skip? (car xs)))) xs (go (cdr xs)))))

; The pair of take-while and drop-while, testing each element once.
(define (span keep? xs)
  (let go ((xs xs))
    (if (or (null? xs) (not (keep? (car xs))))
        (cons '() xs)
        (let ((x (car xs)) (rest (go (cdr xs))))
          (cons (cons x (car rest)) (cdr rest))))))

; The pair of the elements that pass the test and those that fail it.
(define (partition keep? xs)
  (let go ((xs xs))
    (if (null? xs)
        (cons '() '())
        (let ((x (car xs)) (rest (go (cdr xs))))
          (if (keep? x)
              (cons (cons x (car rest)) (cdr rest))
              (cons (car rest) (cons x (cdr rest))))))))

;;; Making lists

; The numbers n, n + 1, n + 2, and so on without end.
(define (from n) (seq n (cons n (from (+ n 1)))))

; The numbers from low up to but not including high.
(define (range low high)
  (let go ((n low))
    (if (< n high) (cons n (go (+ n 1))) '())))

; x, (f x), (f (f x)), and so on.
(define (iterate f x)
  (let go ((x x)) (cons x (go (f x)))))

; Like iterate, but each element is forced as its pair is made, so that none pile up.
(define (iterate-strict f x)
  (let go ((x x)) (seq x (cons x (go (f x))))))

; x without end, as one circular pair.
(define (repeat x) (label xs (cons x xs)))

; The elements of xs over and over, as a circular list.
(define (cycle xs)
  (if (null? xs) (error "CYCLE: the list is empty") (label again (append xs again))))

; The list that grows from a seed: (step seed) is NIL at the end, or else (element . next-seed).
(define (unfold step seed)
  (let go ((made (step seed)))
    (if (null? made) '() (cons (car made) (go (step (cdr made)))))))

;;; Changing lists

; The list of (f x) for each element x.
(define (map f xs)
  (let go ((xs xs))
    (if (null? xs) '() (cons (f (car xs)) (go (cdr xs))))))

; The elements that pass the test.
(define (filter keep? xs)
  (let go ((xs xs))
    (cond ((null? xs) '())
          ((keep? (car xs)) (cons (car xs) (go (cdr xs))))
          (else (go (cdr xs))))))

; The elements of xs and then those of ys. It also takes more than two lists.
(define (append xs ys)
  (let go ((xs xs))
    (if (null? xs) ys (cons (car xs) (go (cdr xs))))))

; The lists in a list, appended.
(define (concat lists)
  (if (null? lists) '() (append (car lists) (concat (cdr lists)))))

; The lists (f x) for each element x, appended.
(define (concat-map f xs)
  (let go ((xs xs))
    (if (null? xs) '() (append (f (car xs)) (go (cdr xs))))))

; The elements in the opposite order.
(define (reverse xs)
  (let go ((xs xs) (done '()))
    (if (null? xs) done (go (cdr xs) (cons (car xs) done)))))

; The list of (f x y) for the elements in the same position, as long as the shorter list.
(define (zip-with f xs ys)
  (let go ((xs xs) (ys ys))
    (if (or (null? xs) (null? ys))
        '()
        (cons (f (car xs) (car ys)) (go (cdr xs) (cdr ys))))))

; The list of the two-element lists (x y), as long as the shorter list.
(define (zip xs ys) (zip-with (lambda (x y) (list x y)) xs ys))

; The elements of xs and ys in turn, so that each is reached even if both lists are infinite.
(define (interleave xs ys)
  (if (null? xs) ys (cons (car xs) (interleave ys (cdr xs)))))

; One sorted list from two. Of equal elements, those of xs come first.
(define (merge less? xs ys)
  (let go ((xs xs) (ys ys))
    (cond ((null? xs) ys)
          ((null? ys) xs)
          ((less? (car ys) (car xs)) (cons (car ys) (go xs (cdr ys))))
          (else (cons (car xs) (go (cdr xs) ys))))))

; The elements in order. It is stable, and finds the first k of n in about n + k log n comparisons.
(define (sort less? xs) (fold-balanced (merge less?) '() (map list xs)))

;;; Summing up lists

; (f x1 (f x2 ... end)). If f can leave its second operand alone, the list may be infinite.
(define (foldr f end xs)
  (let go ((xs xs))
    (if (null? xs) end (f (car xs) (go (cdr xs))))))

; (f (f start x1) x2) and so on. The calls wait until the end: foldl-strict takes less space.
(define (foldl f start xs)
  (let go ((total start) (xs xs))
    (if (null? xs) total (go (f total (car xs)) (cdr xs)))))

; Like foldl, but the total is forced at each turn.
(define (foldl-strict f start xs)
  (let go ((total start) (xs xs))
    (seq total (if (null? xs) total (go (f total (car xs)) (cdr xs))))))

; Joins neighbours with f, round after round, until one is left. It is empty for the empty list.
(define (fold-balanced f empty xs)
  (define (one-round xs)
    (if (or (null? xs) (null? (cdr xs)))
        xs
        (cons (f (car xs) (cadr xs)) (one-round (cddr xs)))))
  (let go ((xs xs))
    (cond ((null? xs) empty)
          ((null? (cdr xs)) (car xs))
          (else (go (one-round xs))))))

; The list of foldl's totals, from start on.
(define (scanl f start xs)
  (let go ((total start) (xs xs))
    (cons total (if (null? xs) '() (go (f total (car xs)) (cdr xs))))))

; The number of elements.
(define (length xs)
  (let go ((count 0) (xs xs))
    (if (null? xs) count (seq count (go (+ count 1) (cdr xs))))))

; The sum of the elements.
(define (sum xs) (foldl-strict + 0 xs))

; The product of the elements.
(define (product xs) (foldl-strict * 1 xs))

;;; Searching lists

; Whether some element passes the test. It stops at the first that does.
(define (any? holds? xs)
  (let go ((xs xs))
    (if (null? xs) #f (or (holds? (car xs)) (go (cdr xs))))))

; Whether every element passes the test. It stops at the first that fails.
(define (all? holds? xs)
  (let go ((xs xs))
    (if (null? xs) #t (and (holds? (car xs)) (go (cdr xs))))))

; Whether some element is equal? to x.
(define (member? x xs) (any? (equal? x) xs))

; The first pair in the list whose CAR is equal? to key, or NIL.
(define (assoc key pairs)
  (let go ((pairs pairs))
    (cond ((null? pairs) #f)
          ((equal? key (car (car pairs))) (car pairs))
          (else (go (cdr pairs))))))

;;; Strings

; The strings in a list, joined into one.
(define (list->string strings) (string-join strings ""))

; The strings in a list, joined with the separator between each two.
(define (string-join strings separator)
  (string-append "" (fold-balanced (lambda (a b) (string-append a separator b)) "" strings)))

; A short text that shows x, for a message. It looks at ten elements of a list, three lists deep.
(define (describe x)
  (define (text x depth)
    (cond ((number? x) (number->string x))
          ((symbol? x) (symbol->string x))
          ((string? x) (string-append "\"" x "\""))
          ((function? x) "#<function>")
          ((= depth 0) "(...)")
          (else (string-append "(" (text (car x) (- depth 1)) (rest (cdr x) 9 (- depth 1))))))
  (define (rest xs room depth)
    (cond ((null? xs) ")")
          ((not (pair? xs)) (string-append " . " (text xs depth) ")"))
          ((= room 0) " ...)")
          (else (string-append " " (text (car xs) depth) (rest (cdr xs) (- room 1) depth)))))
  (text x 3))
