DELETE FROM new_words;
