-- The pairs that a word is part of, on either side.
SELECT * FROM side_pairs WHERE $id IN (first_id, second_id) ORDER BY rank;
