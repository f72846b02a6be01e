"""Tokens that are a class rather than a word. They hold the first ids of every lexicon."""

CLASSES = ("<edge>", "<space>", "<number>", "<latin>", "<unknown>")
EDGE, SPACE, NUMBER, LATIN, UNKNOWN = range(len(CLASSES))
