-- The pairs that a word is part of, on either side.
SELECT side_pairs.*, via FROM side_pairs LEFT JOIN bridges USING (rank)
WHERE $id IN (first_id, second_id) ORDER BY rank;
