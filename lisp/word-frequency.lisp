#!/usr/bin/env hyperpure
; Prints the commonest words of its input: hyperpure lisp/word-frequency.lisp [HOW-MANY] < FILE
; input: The cat and the dog,
; input: and the bird.

(define how-many (if (null? arguments) 10 (string->number (car arguments))))

(define (word-character? c) (not (string-contains? ".,;:!?\"()[]" c)))

(define (plain word) (list->string (filter word-character? (string->list (string-downcase word)))))

(define words
  (filter (compose not (string=? "")) (map plain (concat-map string-words input-lines))))

; From a sorted list, the pairs (word . count).
(define (tally sorted)
  (if (null? sorted)
      '()
      (let ((parts (span (string=? (car sorted)) sorted)))
        (cons (cons (car sorted) (length (car parts))) (tally (cdr parts))))))

(define (commoner? a b) (> (cdr a) (cdr b)))

(define (line entry) (string-append (number->string (cdr entry)) " " (car entry)))

(write-lines (map line (take how-many (sort commoner? (tally (sort string<? words))))))
; => 3 the
; => 2 and
; => 1 bird
; => 1 cat
; => 1 dog
