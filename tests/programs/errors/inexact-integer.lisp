(even? 4.0)
; exit: 1
; stderr: needs an exact integer, but got 4.0
; stderr: (exact (round x))
