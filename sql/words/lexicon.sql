SELECT word, count FROM lexicon;
