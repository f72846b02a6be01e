-- 2009, Eq. 4-5. Each first window is rewritten through its neighbours' translations and joined to
-- the second windows. A match weighs the product of its three pairs, and counts for each of them.
CREATE OR REPLACE TABLE counts AS
WITH second_windows AS (
    SELECT term AS second, left_word AS second_left, right_word AS second_right, weight
    FROM counted
    WHERE side = 'second'
),
frames AS (
    SELECT second_left, second_right, count(*) AS windows FROM second_windows GROUP BY ALL
),
rewritten AS (
    SELECT
        term AS first,
        left_word AS first_left,
        right_word AS first_right,
        l.second AS second_left,
        r.second AS second_right,
        weight * l.probability * r.probability AS weight,
        windows
    FROM counted
    JOIN translations AS l ON l.first = left_word
    JOIN translations AS r ON r.first = right_word
    JOIN frames ON frames.second_left = l.second AND frames.second_right = r.second
    WHERE side = 'first'
),
affordable AS (
    FROM (SELECT second_left, second_right, sum(windows) AS cost FROM rewritten GROUP BY ALL)
    QUALIFY sum(cost) OVER (ORDER BY cost) <= $max_matches
),
matches AS (
    SELECT
        [s.first, first_left, first_right] AS first_words,
        [t.second, second_left, second_right] AS second_words,
        s.weight * t.weight * coalesce(probability, $unseen) AS count
    FROM (FROM rewritten SEMI JOIN affordable USING (second_left, second_right)) AS s
    JOIN second_windows AS t USING (second_left, second_right)
    LEFT JOIN pairs ON pairs.first = s.first AND pairs.second = t.second
)
SELECT first, second, sum(count) AS count
FROM (
    SELECT unnest(first_words) AS first, unnest(second_words) AS second, count FROM matches
    UNION ALL
    SELECT first, second, $carried * probability FROM pairs
)
WHERE count > 0
GROUP BY ALL
