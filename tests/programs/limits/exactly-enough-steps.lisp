; flags: --max-steps 4
(+ 1 2) ; => 3
