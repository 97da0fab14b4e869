; As in Racket, a comment may come first.
#lang lazy
'MixedCase            ; => MIXEDCASE
'größe                ; => GRÖSSE
'(1+ a.b ... - -x +)  ; => (1+ A.B ... - -X +)
((λ (x) x) 1)         ; => 1
'(#t #true #F #false ()) ; => (T T NIL NIL NIL)
'[a (b . c) . d]      ; => (A (B . C) . D)
'(a . (b . (c)))      ; => (A B C)
'(a . (b . c))        ; => (A B . C)
''a                   ; => (QUOTE A)
'(a"s"b)              ; => (A "s" B)
100000000000000000000001 ; => 100000000000000000000001
'(+5 -0 007 2/4 -6/3) ; => (5 0 7 1/2 -2)
'(0.5 .5 -.5 1e3 1. 1E-7 -0.0) ; => (0.5 0.5 -0.5 1000.0 1.0 1e-7 -0.0)
'(+inf.0 inf nan 1e e1 1/2/3) ; => (+inf.0 INF NAN 1E E1 1/2/3)
'(#xFF #b101)         ; => (255 5)
"a\n\"q\" \\ \x3bb; é" ; => "a\n\"q\" \\ λ é"
"“curly” − stays"     ; => "“curly” − stays"
#| a #| nested |# comment ) |# 1 ; => 1
'(a #;(b c) #; #; d e f #;g) ; => (A F)
(− 5 −2)              ; => 7
(list ’a ‘(b) “c”)    ; => (A (B) "c")
