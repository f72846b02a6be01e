-- The pairs by their own evidence. Those that need a bridge are less often right, and converting
-- should neither shorten a word nor spell it out on that account.
SELECT pairs.* REPLACE (
    coalesce(own_score, score) AS score, coalesce(own_confidence, confidence) AS confidence
)
FROM pairs LEFT JOIN bridges USING (rank)
WHERE via IS NULL OR own_score IS NOT NULL
ORDER BY rank;
