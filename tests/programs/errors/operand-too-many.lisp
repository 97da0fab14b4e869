(gcd 12 18 24)
; exit: 1
; stderr: GCD has its result after 2 operands
