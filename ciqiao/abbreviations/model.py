"""The abbreviation model, P(abbreviation | full form): Eq. 2 of the 2006 paper."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

import polars as pl

from ciqiao.abbreviations.lists import Training
from ciqiao.abbreviations.patterns import by_word, length_prior, pattern_prior, patterns_of
from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.settings.abbreviations import Submodel
from ciqiao.text.codes import decode

# Before any training, how often a word of a compound is dropped whole, and how often kept whole.
WHOLE_WORD = 0.1
# How many training pairs the prior is worth: for one word, and for tables that all words share.
WORD_PRIOR, SHARED_PRIOR = 2.0, 20.0
# A form that repeats its characters has very many patterns for one abbreviation.
MOST_PATTERNS = 20

Words = Sequence[str]
# Dictionaries list compounds (北京大学) as words, so longer entries are left out.
LONGEST_CONSTITUENT = 3


@dataclass
class Frequencies:
    """Counts of outcomes under conditions, smoothed towards a prior."""

    prior_weight: float
    joint: Counter[tuple[object, object]] = field(default_factory=Counter)
    totals: Counter[object] = field(default_factory=Counter)

    def add(self, outcome: object, given: object) -> None:
        self.joint[outcome, given] += 1
        self.totals[given] += 1

    def probability(self, outcome: object, given: object, prior: float) -> float:
        seen = self.joint.get((outcome, given), 0) + self.prior_weight * prior
        return seen / (self.totals.get(given, 0) + self.prior_weight)


class AbbreviationModel:
    """Table 1's prior, updated by pairs of an abbreviation and its full form's words."""

    def __init__(
        self, submodels: Collection[Submodel], pairs: Iterable[tuple[str, Words]] = ()
    ) -> None:
        self.submodels = submodels
        self._by_word = Frequencies(WORD_PRIOR)
        self._by_word_length = Frequencies(SHARED_PRIOR)
        self._patterns = Frequencies(SHARED_PRIOR)
        self._lengths = Frequencies(SHARED_PRIOR)
        for bits, words in [(self.best_pattern(*pair), pair[1]) for pair in pairs]:
            if bits:
                self._count(bits, words)

    def best_pattern(self, short: str, words: Words) -> str | None:
        """The likeliest way to make `short` by dropping characters, if there is one."""
        full = "".join(words)
        if not 0 < len(short) < len(full):
            return None
        patterns = list(islice(patterns_of(short, full), MOST_PATTERNS))
        if len(patterns) == 1:
            return patterns[0]
        return max(patterns, key=lambda bits: self.log_probability(bits, words), default=None)

    def log_probability(self, bits: str, words: Words) -> float:
        """The chosen factors of Eq. 2, multiplied."""
        total = 0.0
        if "characters" in self.submodels:
            total += sum(map(self.word_log_probability, by_word(bits, words), words))
        # A pattern fixes its length, so P(bit | n, m) P(m | n) is P(bit | n).
        if "pattern" in self.submodels:
            total += math.log(self._patterns.probability(bits, len(bits), pattern_prior(bits)))
        elif "length" in self.submodels:
            m, n = bits.count("1"), len(bits)
            total += math.log(self._lengths.probability(m, n, length_prior(m, n)))
        return total

    def word_log_probability(self, bits: str, word: str) -> float:
        """The characters' factor for one word, which may also be dropped or kept whole."""
        if len(word) == 1:
            prior = 0.5
        else:
            prior = (
                WHOLE_WORD if len(set(bits)) == 1 else (1 - 2 * WHOLE_WORD) * pattern_prior(bits)
            )
        prior = self._by_word_length.probability(bits, len(word), prior)
        return math.log(self._by_word.probability(bits, word, prior))

    def _count(self, bits: str, words: Words) -> None:
        self._patterns.add(bits, len(bits))
        self._lengths.add(bits.count("1"), len(bits))
        for piece, word in zip(by_word(bits, words), words, strict=True):
            self._by_word.add(piece, word)
            self._by_word_length.add(piece, len(word))


def constituents(forms: list[str], lexicon: Lexicon) -> list[list[str]]:
    """Cut each folded form into short words."""
    is_short = pl.col("word").str.len_chars() <= LONGEST_CONSTITUENT
    codes = encode_lines(pl.Series(forms, dtype=pl.String))
    ends = cut(codes, Lexicon.of(lexicon.entries.filter(is_short))).ends.tolist()
    text = decode(codes)
    cuts: list[list[str]] = [[]]
    for start, end in pairwise([0, *ends]):
        if text[start] == "\n":
            cuts.append([])
        else:
            cuts[-1].append(text[start:end])
    return cuts[:-1]


def trained_model(training: Training, lexicon: Lexicon) -> AbbreviationModel:
    return AbbreviationModel(training.submodels, cut_pairs(training.pairs(), lexicon))


def cut_pairs(
    pairs: Sequence[tuple[str, str]], lexicon: Lexicon
) -> list[tuple[str, Sequence[str]]]:
    """Fold pairs of an abbreviation and its full form, and cut each full form."""
    table = pl.DataFrame(list(pairs), {"abbr": pl.String, "full": pl.String}, orient="row")
    shorts, fulls = (fold_column(column).to_list() for column in table)
    return list(zip(shorts, constituents(fulls, lexicon), strict=True))
