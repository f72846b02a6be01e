"""Reading corpora and dictionaries, from files or a search service."""
