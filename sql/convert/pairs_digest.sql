SELECT md5(string_agg(pairs::VARCHAR, '' ORDER BY rank)) AS digest FROM pairs
