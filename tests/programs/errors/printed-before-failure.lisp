1 ; => 1
(list 2 3 (error "boom") 4) ; => (2 3 
5
; exit: 1
; stderr: error[user]: boom
; stderr: :2:11
