-- The shared contexts of every pair, or of the pairs of one term of the first side, the most telling first.
SELECT
    first_id,
    second_id,
    position,
    coalesce(first, second, side_vocabulary.word) AS first,
    coalesce(second, first, side_vocabulary.word) AS second,
    side_contexts.first_count,
    side_contexts.second_count
FROM side_contexts
JOIN side_vocabulary ON id = side_contexts.word
WHERE $first_id::INTEGER IS NULL OR first_id = $first_id
ORDER BY first_id, second_id, position, weight DESC, id;
