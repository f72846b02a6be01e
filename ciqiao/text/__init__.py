"""Text as code points: script folding, the trie and the likeliest cut."""
