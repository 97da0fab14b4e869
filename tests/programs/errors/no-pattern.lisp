(match 5 (0 1))
; exit: 1
; stderr: error[no-match]: no pattern of this MATCH fits 5
