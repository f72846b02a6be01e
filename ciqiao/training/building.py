"""Building a converter's model from a workspace's store."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ciqiao.align.parallel.stored import stored_alignment
from ciqiao.convert import builtin
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.model import Direction, Model, both_ways
from ciqiao.errors import InputError
from ciqiao.regions import pair_columns
from ciqiao.runtime.memory import release_memory
from ciqiao.training.aligned import Translations, translated_model
from ciqiao.training.candidates import candidate_pairs
from ciqiao.training.mined import Counted, mined_layer
from ciqiao.training.opencc_tables import regional_phrases
from ciqiao.training.samples import Side, characters_of, sampled_lines
from ciqiao.training.sentences import sentences_for
from ciqiao.workspace.store import Store

# The most characters of a side to learn from.
MOST_CHARACTERS = 15_000_000
# The share of a side that must be aligned for it to count as all translations.
MOSTLY = 0.6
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


def build_model(store: Store, *, opencc_phrases: bool, rejected: Sequence[Pair] = ()) -> Model:
    """In each direction a mined layer, and above it one of the translations if there are any."""
    regions, names, language = store.regions, pair_columns(store.regions), builtin.language()
    found = store.rows("results/direct_pairs")
    pairs = candidate_pairs(found, regions, regional_phrases(regions) if opencc_phrases else [])
    terms = language.reader.with_pieces([*pairs["key_0"], *pairs["key_1"]])
    reader = language.reader.with_words(dict.fromkeys(terms, math.inf))
    sides = [Side.read(sampled_lines(store, each, MOST_CHARACTERS), reader) for each in regions]
    counted, model = Counted(pairs, sides), Model(names, {})
    layers: dict[Direction, list[Layer]] = defaultdict(list)
    alignment = stored_alignment(store)
    aligned = sum(map(len, alignment.firsts)) if alignment else 0
    # Where the text is all translations, guessing at it by its rates only adds mistakes.
    if not alignment or aligned < MOSTLY * characters_of(store, regions[0]):
        for target, region in enumerate(regions):
            release_memory()
            layer = mined_layer("mined text", counted, target, region, language)
            layers[names[1 - target], region.name].append(layer)
    if alignment:
        model = translated_model(Translations.of(alignment), regions)
        for direction, own in model.layers.items():
            layers[direction] += own
    known = [(pair[names[0]], pair[names[1]]) for pair in found if pair["known"]]
    return replace(
        model,
        layers=dict(layers),
        scorer=builtin.scorer(),
        known=both_ways(names, known),
        rejected=both_ways(names, rejected),
        sentences={name: sentences_for(counted, side) for side, name in enumerate(names)},
    )
