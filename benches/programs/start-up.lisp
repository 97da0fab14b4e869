; Start-up alone: it is reported apart from the rest.
(+ 1 2) ; => 3
