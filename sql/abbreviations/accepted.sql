SELECT abbr, "full" FROM abbreviations WHERE accepted ORDER BY rank;
