"""How the dictionary builds its words, which tells suffixes and the syllables of foreign names."""

from dataclasses import dataclass

import numpy as np

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.text.codes import LINE_END
from ciqiao.words.spans import Floats, find_strings
from ciqiao.words.terms import IS_HAN, Terms

OPENS, INSIDE, CLOSES = range(3)


@dataclass(frozen=True)
class Habits:
    """`places[OPENS]` and so on: in how many longer dictionary words each term stands there.

    `unused` is the share of the dictionary's words that the corpus never uses.
    """

    places: Floats
    unused: float

    @classmethod
    def of(cls, dictionary: Lexicon, terms: Terms) -> "Habits":
        words = dictionary.entries.filter(IS_HAN)["word"]
        codes = encode_lines(words)
        found, firsts, lasts = find_strings(codes, terms.trie)
        opens, closes = codes[firsts - 1] == LINE_END, codes[lasts + 1] == LINE_END
        kinds = opens & ~closes, ~opens & ~closes, ~opens & closes
        places = [np.bincount(found[kind], minlength=len(terms)) for kind in kinds]
        return cls(np.array(places, np.float32), 1 - (opens & closes).sum() / max(len(words), 1))
