-- Each window seen from either end: the word at that end, and the word at the other.
-- A neighbour that has a known partner stands for that word too.
CREATE TABLE neighbours AS
WITH ends AS (
    SELECT side, term, true AS is_left, left_word AS word, right_word AS other, weight FROM counted
    UNION ALL
    SELECT side, term, false, right_word, left_word, weight FROM counted
)
FROM ends WHERE word IS NOT NULL
UNION ALL
SELECT ends.* REPLACE (known.second AS word)
FROM ends JOIN known ON known.first = word
WHERE side = 'first'
