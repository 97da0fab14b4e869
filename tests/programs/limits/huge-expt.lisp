(expt 10 (expt 10 12))
; exit: 3
; stderr: error[memory-limit]
; stderr: EXPT
