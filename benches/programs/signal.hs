integral :: Double -> [Double] -> [Double]
integral start rates = seq start (start : integral (start + 0.0001 * head rates) (tail rates))

energy :: Double -> Double -> Double
energy x v = sqrt (x * x + v * v)

main :: IO ()
main =
  let xs = integral 1.0 vs
      vs = integral 0.0 (zipWith (\x v -> (-1.0) * x - 0.01 * v) xs vs)
   in print (round (sum (take 2000000 (zipWith energy xs vs))) :: Integer)
