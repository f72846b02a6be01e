"""Building the built-in model from the workspaces and translations that a manifest names."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import permutations

import numpy as np
import polars as pl

from ciqiao.convert.layer import Layer
from ciqiao.convert.model import Direction, Language, Model
from ciqiao.convert.reading import Reader
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS
from ciqiao.runtime.notices import notify
from ciqiao.training.aligned import aligned_layer
from ciqiao.training.candidates import candidate_pairs
from ciqiao.training.manifest import HELD_OUT, Manifest
from ciqiao.training.mined import Counted, mined_layer
from ciqiao.training.opencc_tables import regional_phrases
from ciqiao.training.samples import Side
from ciqiao.training.spelling import learn_characters
from ciqiao.training.vocabulary import build_reader, learn_classes
from ciqiao.workspace import Workspace

# The most that a word tells of its field, and of its region, in log odds.
MOST_FOR_FIELD, MOST_FOR_REGION = 4.0, 4.0
# A pair that one corpus is this sure of is tried in the others too.
SURE = 0.85
# Every so many lines of a corpus show its words' rates.
STRIDE = 3
# A translated pair needs this many uses. A longer phrase could be a whole message.
LEAST_USES, LONGEST_PHRASE = 3, 6


def _candidates(manifest: Manifest) -> Iterator[tuple[dict, pl.DataFrame]]:
    """For each comparable corpus: its own pairs, the lists', and the surest of the others'."""
    found = {}
    for corpus in manifest.entries["comparable"]:
        with Workspace.existing(manifest.work / corpus["name"]).store() as store:
            found[corpus["name"]] = store.regions, store.rows("results/direct_pairs")
    for corpus in manifest.entries["comparable"]:
        regions, own = found[corpus["name"]]
        names = regions[0].name, regions[1].name
        pairs = {(row[names[0]], row[names[1]]) for row in own}
        borrowed = {
            (row[names[0]], row[names[1]]): row | {"confidence": row["confidence"] * SURE}
            for others, rows in found.values()
            for row in (rows if others == regions else ())
            if row["confidence"] >= SURE
        }
        rows = own + [row for pair, row in borrowed.items() if pair not in pairs]
        listed = dict.fromkeys([*regional_phrases(regions), *manifest.proposals(names)])
        yield corpus, candidate_pairs(rows, regions, list(listed))


def _texts(manifest: Manifest) -> Iterator[tuple[str | None, str, list[str]]]:
    """The field, region and lines of each side of each source, once."""
    sides = {
        corpus[name]: (corpus["field"], name)
        for corpus in manifest.entries["comparable"]
        for name in REGIONS.keys() & corpus.keys()
    }
    for file, (field, region) in sorted(sides.items()):
        yield field, region, [line for at, line in enumerate(manifest.lines(file)) if at % HELD_OUT]
    for group in manifest.entries["translations"]:
        for file in group["files"]:
            for region in REGIONS:
                strings = manifest.strings(file, (region, region))
                yield group.get("field"), region, [string for string, _ in strings]


def build_language(manifest: Manifest) -> Language:
    seen, terms = [], []
    for corpus, pairs in _candidates(manifest):
        with Workspace.existing(manifest.work / corpus["name"]).store() as store:
            seen.append(store.frame("convert/words"))
        sure = pairs.filter(pl.col("validity") >= 0.5)
        terms += [*sure["key_0"], *sure["key_1"]]
    counts = pl.concat(seen)
    reader, words = build_reader(counts.with_columns(fold_column(counts["word"])), terms)

    by_field: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(words)))
    by_region: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(words)))
    lines_of = defaultdict(list)
    for field, region, lines in _texts(manifest):
        step = STRIDE if len(lines) > 20_000 else 1
        uses = Side.read(lines[::step], reader).word_counts(reader)
        by_region[region] += uses
        if field:
            by_field[field] += uses
        lines_of[region] += lines
    # Other words tell a region's topics, and not its wording.
    is_term = np.isin(np.arange(len(words)), reader.lexicon.numbers(terms))
    regions = learn_classes(by_region, MOST_FOR_REGION)
    regions.ratios[:-1] *= is_term[:, None]
    characters = {name: _characters(name, reader, lines_of.pop(name)) for name in REGIONS}
    fields = learn_classes(by_field, MOST_FOR_FIELD)
    return Language(reader, fields, regions, characters.__getitem__, lambda: words)


def _characters(name: str, reader: Reader, lines: Sequence[str]):  # type: ignore[no-untyped-def]
    notify(f"Learning the characters of {name}.")
    # Simplified characters have few forms, which little text shows.
    step = 8 if REGIONS[name].script == "Simplified" else 1
    return learn_characters(REGIONS[name], reader, lines[::step])


def mined_layers(manifest: Manifest, language: Language) -> dict[Direction, list[Layer]]:
    layers = defaultdict(list)
    for corpus, pairs in _candidates(manifest):
        notify(f"Learning the words of {corpus['name']}.")
        names = [name for name in REGIONS if name in corpus]
        sides = [Side.read(manifest.lines(corpus[name]), language.reader) for name in names]
        counted = Counted(pairs, sides)
        for target, name in enumerate(names):
            layer = mined_layer(
                f"built-in {corpus['field']}", counted, target, REGIONS[name], language
            )
            layers[names[1 - target], name].append(layer)
    return layers


def translated_layers(
    manifest: Manifest, language: Language, direction: Direction, without: Collection[str] = ()
) -> list[Layer]:
    layers = []
    for group in manifest.entries["translations"]:
        files = [file for file in group["files"] if file not in without]
        projects = [
            each for file in files if (each := manifest.translations(file, direction)).sources
        ]
        name, region = f"built-in {group['name']}", REGIONS[direction[1]]
        layer = aligned_layer(
            name, projects, region, language, least=group.get("least", LEAST_USES)
        )
        is_short = [max(map(len, pair)) <= LONGEST_PHRASE for pair in layer.pairs()]
        layers.append(layer.with_pairs(is_short))
    return layers


def pruned(layers: Sequence[Layer], reader: Reader) -> list[Layer]:
    """Without the terms that no layer has in a pair."""
    paired = {term for layer in layers for term, _ in layer.pairs()}
    paired |= {key for layer in layers for key in reader.fold_all(layer.partners)}
    return [layer.without_terms({*layer.terms} - paired) for layer in layers]


def build_words(
    manifest: Manifest, language: Language, mined: dict[Direction, list[Layer]]
) -> Model:
    layers = {}
    for source, target in permutations(REGIONS, 2):
        own = translated_layers(manifest, language, (source, target))
        layers[source, target] = pruned([*mined[source, target], *own], language.reader)
    return Model(list(REGIONS), layers)
