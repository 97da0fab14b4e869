(map + '(1) '(2))
; exit: 1
; stderr: zip-with
