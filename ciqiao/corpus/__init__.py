"""A corpus as tables: its shards, its lexicon and its cut."""
