"""The user's lists of terms, pairs and dictionary entries."""

from ciqiao.sources.lists.terms import read_pairs, read_terms
from ciqiao.sources.lists.verdicts import read_verdicts

__all__ = ["read_pairs", "read_terms", "read_verdicts"]
