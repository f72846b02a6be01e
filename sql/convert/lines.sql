-- A share of one side's lines, spread evenly by the golden ratio.
SELECT text FROM snippets
WHERE side = $side AND (snippet * 0.6180339887498949::DOUBLE) % 1 < $share
ORDER BY snippet
