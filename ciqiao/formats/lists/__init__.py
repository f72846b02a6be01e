"""The user's lists of terms, pairs and dictionary entries."""

from ciqiao.formats.lists.terms import read_pairs, read_terms
from ciqiao.formats.lists.verdicts import read_verdicts

__all__ = ["read_pairs", "read_terms", "read_verdicts"]
