"""Building a converter's model from a workspace's store."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ciqiao.convert.candidates import candidate_pairs
from ciqiao.convert.evidence import sentences_for
from ciqiao.convert.model import Direction, Model
from ciqiao.convert.opencc_tables import regional_phrases
from ciqiao.convert.reading import Reader, find_terms
from ciqiao.convert.rules import trie_of
from ciqiao.convert.samples import Side, count_items, sampled_lines
from ciqiao.convert.spelling import learn_characters
from ciqiao.convert.training import learn_rules
from ciqiao.convert.vocabulary import build_reader
from ciqiao.regions import Region
from ciqiao.text.codes import Codes, encode, encode_lines, fold_column
from ciqiao.workspace.memory import release_memory
from ciqiao.workspace.store import Store

# The most characters of a side to learn from.
MOST_CHARACTERS = 15_000_000
LINES_AT_ONCE = 20_000


def build_model(
    store: Store, *, opencc_phrases: bool, rejected: Sequence[tuple[str, str]] = ()
) -> tuple[Model, dict[str, dict[str, str]]]:
    """The model, and for each region a sentence of its own for each term."""
    regions = store.regions
    found = store.rows("results/direct_pairs")
    pairs = candidate_pairs(found, regions, regional_phrases(regions) if opencc_phrases else [])
    terms = sorted({*pairs["key_0"], *pairs["key_1"]})
    seen = store.frame("convert/words")
    reader = build_reader(seen.with_columns(fold_column(seen["word"])), terms)
    texts = [_sample(store, region) for region in regions]
    sides = [_read(reader, terms, each) for each in texts]
    release_memory()
    numbers = {term: number for number, term in enumerate(terms)}
    ends = [np.array([numbers[key] for key in pairs[f"key_{side}"]], np.intp) for side in (0, 1)]

    def direction(source: int, target: int) -> Direction:
        characters = learn_characters(
            regions[source],
            regions[target],
            reader,
            texts[target],
            sides[target].readings,
        )
        numbered = pairs.with_columns(source=ends[source], target=ends[target])
        spelt = dict(pairs.select(f"key_{target}", f"term_{target}").reverse().iter_rows())
        spellings = characters.spelt([spelt.get(term, "") for term in terms], reader)
        rules = learn_rules(numbered, terms, spellings, reader, sides[source], sides[target])
        return Direction(characters, rules)

    # One after the other, since each holds all of its examples in memory.
    forth = direction(0, 1)
    release_memory()
    back = direction(1, 0)
    known = [(pair[regions[0].name], pair[regions[1].name]) for pair in found if pair["known"]]
    evidence = {
        region.name: sentences_for(terms, text, side)
        for region, text, side in zip(regions, texts, sides, strict=True)
    }
    return Model(regions, reader, (back, forth).__getitem__, known, rejected), evidence


def _sample(store: Store, region: Region) -> list[Codes]:
    lines = sampled_lines(store, region, MOST_CHARACTERS)
    starts = range(0, len(lines), LINES_AT_ONCE)
    return [encode_lines(lines.slice(at, LINES_AT_ONCE)) for at in starts] or [encode("\n")]


def _read(reader: Reader, terms: list[str], texts: Sequence[Codes]) -> Side:
    trie = trie_of(terms)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        readings = list(pool.map(reader.read, texts))
        places = list(pool.map(lambda reading: find_terms(reading, trie), readings))
    return Side(readings, places, count_items(places, len(terms)))
