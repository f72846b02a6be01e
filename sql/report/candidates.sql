-- The best partners of one term or, without one, of all a side's paired terms. `taken_by` is the
-- term that a partner was paired with instead.
WITH paired AS (
    SELECT
        rank,
        if($is_first, first_id, second_id) AS term,
        if($is_first, second_id, first_id) AS partner,
        if($is_first, first, second) AS spelling
    FROM side_pairs
)
SELECT
    candidates.term,
    candidates.partner,
    candidates.rank,
    coalesce(if($is_first, second, first), word) AS spelling,
    score,
    arg_min(paired.spelling, paired.rank) AS taken_by
FROM candidates
JOIN side_vocabulary ON id = candidates.partner
LEFT JOIN paired ON paired.partner = candidates.partner AND paired.term <> candidates.term
WHERE side = $side
    AND candidates.rank <= $most
    AND candidates.term IN (SELECT $term::INTEGER UNION ALL SELECT term FROM paired WHERE $term IS NULL)
GROUP BY ALL
ORDER BY candidates.term, candidates.rank;
