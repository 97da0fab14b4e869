; flags: --max-steps 3
(+ 1 2)
; exit: 3
; stderr: error[step-limit]
; stderr: limit of 3 steps
