(+ 9223372036854775807 1)              ; => 9223372036854775808
(- -9223372036854775808 1)             ; => -9223372036854775809
(- -9223372036854775808)               ; => 9223372036854775808
(quotient -9223372036854775808 -1)     ; => 9223372036854775808
(remainder -9223372036854775808 -1)    ; => 0
(eq (- (expt 2 64) (expt 2 64)) 0)     ; => T
(eq (expt 2 64) (expt 4 32))           ; => T
(list (eq 1 1.0) (= 1 1.0) (eq "a" "a") (eq 1/2 2/4) (eq 'a "A")) ; => (NIL T T T NIL)
(list (/ 1 3) (/ 6 3) (/ 1 -2) (+ 1/2 1/2) (* 1/2 0.5) (/ 1.0 0.0)) ; => (1/3 2 -1/2 1 0.25 +inf.0)
(list (quotient -7 2) (remainder -7 2) (modulo -7 2) (mod 7 -2) (plus 1 2)) ; => (-3 -1 1 -1 3)
(list (< 9007199254740992.0 9007199254740993) (= 1/3 (inexact 1/3)) (< (expt 10 400) +inf.0)) ; => (T NIL T)
(list (= +nan.0 +nan.0) (< 1 +nan.0) (>= 1 +nan.0)) ; => (NIL NIL NIL)
(list (expt 2 10) (expt 2 -2) (expt 2/3 2) (expt 0 0) (expt 4 0.5) (expt 2.0 3)) ; => (1024 1/4 4/9 1 2.0 8.0)
(list (expt -1 (+ 1 (expt 10 30))) (expt 1 (expt 10 30)) (expt 0 (expt 10 30))) ; => (-1 1 0)
(list (sqrt 16) (sqrt 4/9) (sqrt 2) (sqrt 6.25)) ; => (4 2/3 1.4142135623730951 2.5)
(list (sqrt (* 2 (expt 10 400))) (round (log (expt 10 400)))) ; => (1.414213562373095e200 921.0)
(map round '(1/2 3/2 5/2 -5/2 7/3 2.5 3.5 4)) ; => (0 2 2 -2 2 2.0 4.0 4)
(list (floor -7/2) (ceiling -7/2) (truncate -7/2) (floor 1.5) (ceiling 1.5)) ; => (-4 -3 -3 1.0 2.0)
(list (exact->inexact 1/4) (inexact->exact 0.25) (exact 1e20)) ; => (0.25 1/4 100000000000000000000)
(list (numerator 6/4) (denominator 6/4) (denominator 5) (denominator 0.5)) ; => (3 2 1 2.0)
(list (exp 0) (log 1) (sin 0) (cos 0) (tan 0) (asin 0) (acos 1) (atan 0)) ; => (1.0 0.0 0.0 1.0 0.0 0.0 0.0 0.0)
(atan2 0 -1)                           ; => 3.141592653589793
