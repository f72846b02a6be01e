-- The pairs that more text could settle, likeliest first. The papers' models give no confidence.
SELECT first, second
FROM side_pairs
WHERE NOT known AND coalesce(confidence < $sure, true)
ORDER BY rank;
