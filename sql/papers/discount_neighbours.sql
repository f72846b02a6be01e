-- A match counts for less the more terms have that neighbour, and a term's further windows with
-- one neighbour count for less than its first. Each side's end bears half of the first discount.
CREATE OR REPLACE TABLE neighbours AS
WITH uses AS (SELECT side, term, is_left, word, count(*) AS windows FROM neighbours GROUP BY ALL),
spread AS (SELECT is_left, word, count(*) AS terms FROM uses GROUP BY ALL)
SELECT neighbours.* REPLACE (weight / sqrt(windows) / pow(terms, 0.25) AS weight)
FROM neighbours
JOIN uses USING (side, term, is_left, word)
JOIN spread USING (is_left, word)
