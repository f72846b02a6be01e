-- For two terms that were not paired: the words that both stand beside, discounting common ones.
WITH beside AS (
    SELECT
        place.position,
        place.word,
        sum(count) FILTER (side = $sides[1])::INTEGER AS first_count,
        sum(count) FILTER (side = $sides[2])::INTEGER AS second_count
    FROM windows, (VALUES ('left', left_word), ('right', right_word)) AS place (position, word)
    WHERE (side = $sides[1] AND term = $first_id) OR (side = $sides[2] AND term = $second_id)
    GROUP BY ALL
)
SELECT position, first, second, beside.first_count, beside.second_count
FROM beside
JOIN side_vocabulary AS v ON id = beside.word
WHERE beside.first_count > 0 AND beside.second_count > 0 AND regexp_matches(v.word, '^\pL')
QUALIFY row_number() OVER (
    PARTITION BY position
    ORDER BY least(beside.first_count, beside.second_count) / sqrt(v.first_count + v.second_count) DESC, id
) <= $most
ORDER BY position, least(beside.first_count, beside.second_count) DESC, id;
