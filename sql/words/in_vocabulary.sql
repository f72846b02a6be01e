SELECT id FROM vocabulary WHERE word = $word;
