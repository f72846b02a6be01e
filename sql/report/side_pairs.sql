SELECT * FROM side_pairs ORDER BY rank;
