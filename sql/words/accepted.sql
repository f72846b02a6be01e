SELECT word FROM new_words ORDER BY rank;
