import Data.Char (toUpper)
import Data.List (foldl', genericIndex, genericLength, sort)

names :: [String]
names = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]

spell :: Integer -> String
spell k
  | k < 10 = genericIndex names k
  | otherwise = spell (quot k 10) ++ " " ++ genericIndex names (rem k 10)

line :: Integer -> String
line k = spell k ++ "-" ++ show (rem (k * k) 1000)

tally :: String -> Integer -> [String] -> [(String, Integer)]
tally word count [] = [(word, count)]
tally word count (next : rest)
  | word == next = seq count (tally word (count + 1) rest)
  | otherwise = (word, count) : tally next 1 rest

digest :: Integer -> (String, Integer) -> Integer
digest total (word, count) = rem (total * 31 + genericLength word * count) 1000000007

main :: IO ()
main =
  let sorted = sort (concatMap (words . map toUpper . line) [0 .. 14999])
   in print (foldl' digest 0 (tally (head sorted) 1 (tail sorted)))
