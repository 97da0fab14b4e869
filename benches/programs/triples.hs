import Data.List (sortBy)
import Data.Ord (comparing)

range :: Integer -> Integer -> [Integer]
range low high = [low .. high - 1]

hypotenuse :: [Integer] -> Integer
hypotenuse t = head (tail (tail t))

right :: [Integer] -> Bool
right t = sum (map (\x -> x * x) (take 2 t)) == hypotenuse t * hypotenuse t

candidates :: Integer -> [[Integer]]
candidates high =
  concatMap (\a -> concatMap (\b -> map (\c -> [a, b, c]) (range b high)) (range a high)) (range 1 high)

score :: [[Integer]] -> Integer
score triples = sum (zipWith (*) [1 ..] (scanl (+) 0 (map sum (reverse triples))))

main :: IO ()
main = print (score (sortBy (comparing hypotenuse) (filter right (candidates 200))))
