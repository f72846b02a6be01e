"""The user's last word: terms that always change, and terms that never do."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from ciqiao.convert.edits import GLOSSARY, Edits, covered
from ciqiao.convert.keys import Flags, Phrases, Places
from ciqiao.convert.layer import Pair
from ciqiao.convert.reading import LETTER, LONGEST_WORD, Reader, Reading, text_of
from ciqiao.text.codes import Codes

# A glossary's term is taken to be as common as 国内 or 女性. So it is found beside any rare word
# (罗恩来了), but not carved out of two common ones (国内存在).
TERM_COST = 8.0


class Terms:
    """Folded terms, each with its partners as the target spells them."""

    def __init__(self, pairs: Sequence[Pair]) -> None:
        partners = defaultdict(list)
        for term, partner in dict.fromkeys(pairs):
            partners[term].append(partner)
        self.phrases = Phrases.of(list(partners))
        self.words = [
            *np.array(list(partners), object)[self.phrases.numbers(list(partners)).argsort()]
        ]
        self.partners = [partners[term] for term in self.words]
        self.firsts = np.array([each[0] for each in self.partners], object)

    def find(self, reading: Reading) -> Places:
        """A long term counts however the text was cut, since it is not spelt by chance."""
        places = self.phrases.places(reading.folded, np.arange(len(reading.folded)))
        edges = np.array([places.starts, places.ends])
        is_in_latin = (reading.kinds[edges] == LETTER) & (reading.kinds[edges - 1] == LETTER)
        is_long = (places.ends - places.starts > LONGEST_WORD) & ~is_in_latin.any(axis=0)
        return places.where(is_long | (reading.seams[edges] > 0).all(axis=0))


class Glossary:
    """The entries for one target. Each pair has its term folded."""

    def __init__(self, known: Sequence[Pair], preferred: Sequence[Pair], reader: Reader) -> None:
        self.known, self.preferred = Terms(known), Terms(preferred)
        partners = [partner for _, partner in (*known, *preferred)]
        self.renderings = Terms(list(zip(reader.fold_all(partners), partners, strict=True)))
        self.words = [*self.known.words, *self.preferred.words, *self.renderings.words]

    def edits(self, codes: Codes, reading: Reading, is_native: Flags, proposed: Edits) -> Edits:
        """Of a term's partners, the one that the layers propose there, or else the first."""
        places = self.known.find(reading)
        words = self.known.firsts[places.items]
        if any(each[1:] for each in self.known.partners):
            ranked = proposed.where(proposed.confidences.argsort(kind="stable")).rows()
            ranks = {row: rank for rank, row in enumerate(ranked)}
            for row, (item, start, end) in enumerate(zip(*places, strict=True)):
                options = self.known.partners[item]
                words[row] = max(options, key=lambda word: ranks.get((start, end, word), -1))
        # What the glossary itself would have written stays, or a second run would change it again.
        own = self.renderings.find(reading)
        written = [text_of(codes[start:end]) for _, start, end in zip(*own, strict=True)]
        is_listed = [
            word in self.renderings.partners[item]
            for word, item in zip(written, own.items, strict=True)
        ]
        stays = np.array(is_listed, np.bool_) & is_native[reading.line_at(own.starts)]
        kept = Edits.certain(own, np.array(written, object), GLOSSARY).where(stays)
        return kept.joined(Edits.certain(places, words, GLOSSARY))


class Protection:
    """A protected term counts wherever its characters stand, as a word or not."""

    def __init__(self, terms: Collection[str], reader: Reader) -> None:
        self._listed, self._phrases = set(terms), Phrases.of(reader.fold_all(list(terms)))

    def holds(self, codes: Codes, reading: Reading) -> tuple[Flags, Flags]:
        """Where the words stay, and where the characters do too."""
        _, starts, ends = self._phrases.places(reading.folded, np.arange(len(codes)))
        spans = zip(starts, ends, strict=True)
        is_exact = np.array([text_of(codes[a:b]) in self._listed for a, b in spans], np.bool_)
        return covered(starts, ends, len(codes)), covered(
            starts[is_exact], ends[is_exact], len(codes)
        )
