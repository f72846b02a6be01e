"""Building a converter's model from a workspace's store."""

from collections.abc import Sequence

import numpy as np

from ciqiao.convert.candidates import candidate_pairs
from ciqiao.convert.evidence import sentences_for
from ciqiao.convert.model import Direction, Model
from ciqiao.convert.opencc_tables import regional_phrases
from ciqiao.convert.reading import Reader, Reading, find_terms
from ciqiao.convert.rules import trie_of
from ciqiao.convert.samples import Side, characters_of, count_items, sampled_lines
from ciqiao.convert.spelling import learn_characters
from ciqiao.convert.training import learn_rules
from ciqiao.convert.vocabulary import build_reader
from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.errors import InputError
from ciqiao.regions import Region
from ciqiao.runtime.memory import release_memory
from ciqiao.runtime.threads import in_threads
from ciqiao.text.codes import Codes, encode
from ciqiao.workspace.store import Store

# The most characters of a side to learn from.
MOST_CHARACTERS = 15_000_000
LINES_AT_ONCE = 20_000
# Reading is a small part of the work, and each further thread would add to the peak of memory.
THREADS = 2
# The peak of memory on news text: the libraries and the dictionary, and then the samples.
IDLE_GB, BYTES_A_CHARACTER = 0.7, 30


def check_fits(store: Store, memory_gb: float) -> None:
    """A smaller sample would fit, but results must not depend on the memory."""
    sampled = sum(min(characters_of(store, each), MOST_CHARACTERS) for each in store.regions)
    needed = round(IDLE_GB + BYTES_A_CHARACTER * sampled / 1e9, 1)
    if needed > memory_gb:
        raise InputError(
            f"building this workspace's converter needs about {needed:g} GB, and run.memory_gb is "
            f"{memory_gb:g}. Raise it this once, or use a model file that was exported elsewhere."
        )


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
    release_memory()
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
        release_memory()
        numbered = pairs.with_columns(source=ends[source], target=ends[target])
        spelt = dict(pairs.select(f"key_{target}", f"term_{target}").reverse().iter_rows())
        spellings = characters.spelt([spelt.get(term, "") for term in terms], reader)
        rules = learn_rules(numbered, terms, spellings, reader, sides[source], sides[target])
        release_memory()
        return Direction(characters, rules)

    # One after the other, since each holds all of its examples in memory.
    forth, back = direction(0, 1), direction(1, 0)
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

    def read(text: Codes) -> Reading:
        reading = reader.read(text)
        # The ids are the head of an array as long as the text.
        return reading._replace(ids=reading.ids.copy())

    readings = in_threads(read, texts, THREADS)
    places = in_threads(lambda reading: find_terms(reading, trie), readings, THREADS)
    return Side(readings, places, count_items(places, len(terms)))
