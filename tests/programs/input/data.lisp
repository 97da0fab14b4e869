; input: 1 (a . "b
; input: c") #| a
; input: comment |# 'x
input-data ; => (1 (A . "b\nc") (QUOTE X))
