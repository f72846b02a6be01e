"""What the reranker sees of a proposed abbreviation, grouped by Eq. 2's sub-models."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from ciqiao.abbreviations.model import Words
from ciqiao.abbreviations.patterns import by_word, kept
from ciqiao.settings.abbreviations import Submodel

Feature = tuple[object, ...]
LISTED: Feature = ("listed",)


def features(
    bits: str, words: Words, submodels: Collection[Submodel], dictionary: Mapping[str, float]
) -> Iterator[Feature]:
    full, pieces = "".join(words), by_word(bits, words)
    short = kept(full, bits)
    if "characters" in submodels:
        padded = ["", *words, ""]
        for piece, before, word, after in zip(pieces, padded, words, padded[2:], strict=False):
            yield from _of_word(piece, before, word, after)
            yield "word frequency", piece, _band(dictionary.get(word, 0))
        yield from _of_result(short, full, dictionary)
        yield "last word", words[-1], len(short)
    if "pattern" in submodels:
        yield "pattern", bits
        yield "pieces", *pieces
        yield "unbroken", short in full
        for at, neighbours in enumerate(pairwise(pieces), 2):
            yield "two pieces", *neighbours, at == len(pieces)
    if "length" in submodels:
        yield "length", len(short)
        yield "length by characters", len(short), len(full)
        yield "length by words", len(short), len(words)


def _of_word(piece: str, before: str, word: str, after: str) -> Iterator[Feature]:
    place, size = (not before, not after), piece.count("1")
    yield "word", word, piece
    yield "word in place", word, piece, place
    yield "piece in place", piece, place
    yield "word's start", word[0], piece
    yield "word's end", word[-1], piece, not after
    for side, neighbour in (("before", before), ("after", after)):
        yield side, neighbour, size
        yield side, neighbour, size, word
    for at, character in enumerate(word):
        if piece[at] == "1":
            yield "kept", character
            yield "kept in word", character, at, len(word)
            yield "kept in place", character, place


def _of_result(short: str, full: str, dictionary: Mapping[str, float]) -> Iterator[Feature]:
    if short in dictionary:
        # That a piece of the full form is a word says little.
        if short not in full:
            yield LISTED
        yield "listed length", len(short), short in full
        yield "listed frequency", _band(dictionary[short]), short in full
    yield "ending", short[-1], len(short)
    yield "repeats", len(set(short)) < len(short)
    for at in range(len(short) - 1):
        pair = short[at : at + 2]
        yield "adjacent", pair
        if pair not in full and pair != short:
            yield "new word", _band(dictionary.get(pair, 0)), at == 0, at == len(short) - 2


def _band(count: float) -> int:
    return math.ceil(math.log1p(count) / 2)
