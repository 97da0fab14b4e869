#!/usr/bin/env hyperpure
; A dialogue is a function from the lazy list of replies to the lazy list of questions.
; Each question is printed before the reply to it is demanded.
; input: no
; input: yes
; input: yes

(define (guess low high replies)
  (define middle (quotient (+ low high) 2))
  (if (= low high)
      (list (string-append "It is " (number->string low) "."))
      (cons (string-append "Is it above " (number->string middle) "? (yes or no)")
            (match replies
              ((cons "yes" later) (guess (+ middle 1) high later))
              ((cons "no" later) (guess low middle later))
              ((cons _ later) (guess low high later))
              (_ '("Goodbye."))))))

(write-lines (cons "Think of a number from 1 to 8." (guess 1 8 input-lines)))
; => Think of a number from 1 to 8.
; => Is it above 4? (yes or no)
; => Is it above 2? (yes or no)
; => Is it above 3? (yes or no)
; => It is 4.
