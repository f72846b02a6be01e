-- The pairs by their own evidence. A workspace of format 3 also lists pairs that were inferred
-- through an abbreviation (`bridges`). Half of those are wrong, so nothing converts by them.
SELECT pairs.* REPLACE (
    coalesce(own_score, score) AS score, coalesce(own_confidence, confidence) AS confidence
)
FROM pairs LEFT JOIN bridges USING (rank)
WHERE via IS NULL OR own_score IS NOT NULL
ORDER BY rank;
