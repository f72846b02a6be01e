-- A term's possible answers on the other side: its candidates, and the word itself if it is used.
WITH own AS (
    SELECT partner, rank, score FROM candidates WHERE side = $side AND term = $term
)
SELECT
    id,
    word,
    if($is_first, second, first) AS spelling,
    if($is_first, second_count, first_count) AS count,
    rank,
    score
FROM side_vocabulary
LEFT JOIN own ON partner = id
WHERE (partner IS NOT NULL OR id = $term) AND count > 0
ORDER BY rank, id
