-- Where EM starts: the exact counts of term pairs, and counts for pairs of context words.
CREATE OR REPLACE TABLE counts AS
WITH ends AS (
    SELECT side, term, is_left, word, count(*) AS windows, sum(weight) AS weight
    FROM neighbours
    GROUP BY ALL
),
-- 2009, Eq. 7: a word is credited with each of its own exact matches.
same_words AS (
    SELECT word, sum(weight) FILTER (side = 'first') * sum(weight) FILTER (side = 'second') AS count
    FROM ends
    GROUP BY word, is_left
),
-- Where windows of a likely pair agree at one end, the words at the other may be equivalent.
anchors AS (
    SELECT first, second, s.is_left, s.word, s.windows * t.windows AS cost
    FROM likely
    JOIN ends AS s ON s.side = 'first' AND s.term = first
    JOIN ends AS t ON t.side = 'second' AND (t.term, t.is_left, t.word) = (second, s.is_left, s.word)
    WHERE cost <= $vaguest_anchor
    QUALIFY sum(cost) OVER (ORDER BY cost) <= $max_matches
),
other_words AS (
    SELECT s.other AS first, t.other AS second, sum(s.weight * t.weight) AS count
    FROM anchors AS a
    JOIN (FROM neighbours WHERE side = 'first') AS s
        ON s.term = a.first AND s.is_left = a.is_left AND s.word = a.word
    JOIN (FROM neighbours WHERE side = 'second') AS t
        ON t.term = a.second AND t.is_left = a.is_left AND t.word = a.word
    WHERE s.other <> t.other
    GROUP BY ALL
    -- Several terms must vouch for a pair, or a wrong term pair would supply its own evidence.
    HAVING least(count(DISTINCT a.first), count(DISTINCT a.second)) >= $witnesses
)
SELECT first, second, sum(count) AS count
FROM (
    SELECT first, second, count FROM exact
    UNION ALL
    SELECT word, word, count FROM same_words WHERE count IS NOT NULL
    UNION ALL
    FROM other_words
)
GROUP BY ALL
