SELECT * FROM side_vocabulary WHERE word = $word;
