n :: Integer
n = 500

escape :: Double -> Double -> Double -> Double -> Integer -> Integer
escape cx cy x y k
  | k == 200 || x * x + y * y > 4.0 = k
  | otherwise = escape cx cy (x * x - y * y + cx) (2.0 * (x * y) + cy) (k + 1)

place :: Integer -> Double -> Double
place k low = low + 2.5 * fromInteger k / fromInteger n

row :: Integer -> Integer
row j = sum (map (\i -> escape (place i (-2.0)) (place j (-1.25)) 0.0 0.0 0) [0 .. n - 1])

main :: IO ()
main = print (sum (map row [0 .. n - 1]))
