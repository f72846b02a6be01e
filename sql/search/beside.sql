-- How often each answer stands beside a neighbour on the other side, or beside its equivalent:
-- in its sampled windows, and joined with it into one word (應用 + 程式).
WITH neighbour AS (
    SELECT id FROM side_vocabulary WHERE word = $neighbour
),
equivalents AS (
    SELECT id, word
    FROM side_vocabulary
    WHERE id IN (
        FROM neighbour
        UNION
        SELECT if($is_first, second_id, first_id)
        FROM side_pairs
        WHERE if($is_first, first_id, second_id) IN (FROM neighbour)
    )
),
answers AS (
    SELECT id, word FROM side_vocabulary WHERE id IN (SELECT unnest($answers::INTEGER[]))
),
apart AS (
    SELECT
        term AS id,
        sum(count) AS sampled,
        sum(count) FILTER (
            if($is_left, left_word, right_word) IN (SELECT id FROM equivalents)
        ) AS apart
    FROM windows
    WHERE side <> $side AND term IN (SELECT id FROM answers)
    GROUP BY term
),
joined AS (
    SELECT a.id, sum(if($is_first, second_count, first_count)) AS joined
    FROM answers AS a
    CROSS JOIN (SELECT word FROM equivalents UNION SELECT $neighbour) AS e
    JOIN side_vocabulary AS v ON v.word = if($is_left, e.word || a.word, a.word || e.word)
    GROUP BY a.id
)
SELECT
    id,
    coalesce(sampled, 0)::INTEGER AS sampled,
    coalesce(apart, 0)::INTEGER AS apart,
    coalesce(joined, 0)::BIGINT AS joined
FROM answers
LEFT JOIN apart USING (id)
LEFT JOIN joined USING (id)
