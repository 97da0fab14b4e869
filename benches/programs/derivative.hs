data Name = X | Y

data Formula = Number Integer | Variable Name | Add Formula Formula | Times Formula Formula | Exp Formula

is :: Integer -> Formula -> Bool
is k (Number e) = e == k
is _ _ = False

add :: Formula -> Formula -> Formula
add a b
  | is 0 a = b
  | is 0 b = a
  | otherwise = Add a b

times :: Formula -> Formula -> Formula
times a b
  | is 0 a || is 0 b = Number 0
  | is 1 a = b
  | is 1 b = a
  | otherwise = Times a b

derive :: Formula -> Formula
derive (Number _) = Number 0
derive (Variable X) = Number 1
derive (Variable Y) = Number 0
derive (Add a b) = add (derive a) (derive b)
derive (Times a b) = add (times (derive a) b) (times a (derive b))
derive e@(Exp a) = times e (derive a)

value :: Formula -> Integer
value (Number k) = k
value (Variable X) = 2
value (Variable Y) = 3
value (Add a b) = rem (value a + value b) 1000003
value (Times a b) = rem (value a * value b) 1000003
value (Exp a) = 1 + value a

repeatedly :: Integer -> Formula -> Formula
repeatedly k e = if k == 0 then e else repeatedly (k - 1) (derive e)

main :: IO ()
main =
  let (x, y) = (Variable X, Variable Y)
   in print (value (repeatedly 9 (Times (Exp (Times x x)) (Times (Add x y) (Exp (Times y (Exp x)))))))
