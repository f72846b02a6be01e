-- The 2007 paper's join: terms of the two sides that stand between the same two words.
-- A window counts for less the more pairs of terms fill it, and not at all past $most_pairs.
WITH telling AS (
    SELECT
        left_word,
        right_word,
        count(*) FILTER (side = 'first') * count(*) FILTER (side = 'second') AS pairs
    FROM windows
    GROUP BY left_word, right_word
    HAVING pairs BETWEEN 1 AND $most_pairs
),
filled AS MATERIALIZED (
    SELECT side = 'first' AS is_first, term, left_word, right_word, pairs
    FROM windows JOIN telling USING (left_word, right_word)
)
SELECT
    one.term AS first,
    other.term AS second,
    count(*)::INTEGER AS windows,
    -- Whole numbers, so that the order of adding cannot change the sum.
    (sum((1000 / sqrt(one.pairs))::INTEGER) / 1000)::FLOAT AS window_weight
FROM (FROM filled WHERE is_first) AS one
JOIN (FROM filled WHERE NOT is_first) AS other USING (left_word, right_word)
GROUP BY one.term, other.term
HAVING windows > 1 OR min(one.pairs) <= $most_pairs_alone
