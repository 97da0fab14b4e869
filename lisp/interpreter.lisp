; A small LISP in LISP. It says nothing about laziness, and inherits it.

(define (evaluate expression bindings)
  (define (value e) (evaluate e bindings))
  (match expression
    ((list 'quote datum) datum)
    ((list 'if test yes no) (if (value test) (value yes) (value no)))
    ((list 'lambda name body)
     (lambda (operand) (evaluate body (cons (cons name operand) bindings))))
    ((list 'label name body)
     (label itself (evaluate body (cons (cons name itself) bindings))))
    ((cons operator operands)
     (foldl identity (value operator) (map value operands)))
    (_ (if (number? expression) expression (look-up expression bindings)))))

(define (look-up name bindings)
  (match (assoc name bindings)
    ((cons _ bound) bound)
    (_ (error (string-append "no binding for " (symbol->string name))))))

(define primitives
  `((cons . ,cons) (car . ,car) (cdr . ,cdr) (eq . ,eq) (+ . ,+) (- . ,-) (* . ,*)))

(define (run expression) (evaluate expression primitives))

(run '((label factorial (lambda n (if (eq n 0) 1 (* n (factorial (- n 1)))))) 20))
; => 2432902008176640000

(take 5 (run '((label integers (lambda i (cons i (integers (+ i 1))))) 0)))
; => (0 1 2 3 4)
