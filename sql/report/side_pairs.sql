SELECT side_pairs.*, via FROM side_pairs LEFT JOIN bridges USING (rank) ORDER BY rank;
