-- The windows as the models count them. A stop word becomes null, which matches nothing.
-- With either order allowed, each second window also stands mirrored: the alignment <1, 0, -1>.
CREATE TABLE counted AS
WITH stopped AS (
    SELECT id FROM vocabulary WHERE word IN (SELECT unnest($stop_words::VARCHAR[]))
),
kept AS (
    SELECT
        side,
        term,
        CASE WHEN left_word NOT IN (FROM stopped) THEN left_word END AS left_word,
        CASE WHEN right_word NOT IN (FROM stopped) THEN right_word END AS right_word,
        (CASE WHEN $tokens THEN count ELSE 1 END)::DOUBLE AS weight
    FROM windows
    WHERE count >= $min_count AND (side, term) IN (SELECT side, id FROM terms)
)
FROM kept
UNION ALL
SELECT side, term, right_word, left_word, weight FROM kept WHERE side = 'second' AND $either_order
