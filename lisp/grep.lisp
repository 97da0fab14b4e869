#!/usr/bin/env hyperpure
; Prints the lines that hold a text: hyperpure lisp/grep.lisp TEXT < FILE
; Each line is read, tested and dropped in turn, so the input may be of any size.
; flags: -- lazy
; input: a lazy list
; input: an eager list
; input: lazy again

(define wanted (if (null? arguments) (error "usage: grep.lisp TEXT < FILE") (car arguments)))

(write-lines (seq wanted (filter (lambda (line) (string-contains? line wanted)) input-lines)))
; => a lazy list
; => lazy again
