"""Building the built-in model from the workspaces and translations that a manifest names."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import polars as pl

from ciqiao.convert import review
from ciqiao.convert.characters import Characters
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.model import Direction, Language, Model
from ciqiao.convert.reading import Reader
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS, Regions, pair_columns
from ciqiao.runtime.notices import notify
from ciqiao.text.script import pair_keys
from ciqiao.training.aligned import aligned_layer
from ciqiao.training.candidates import candidate_pairs
from ciqiao.training.manifest import HELD_OUT, Manifest
from ciqiao.training.mined import Counted, mined_layer
from ciqiao.training.opencc_tables import regional_phrases, through
from ciqiao.training.samples import Side
from ciqiao.training.spelling import learn_characters
from ciqiao.training.vocabulary import build_reader, learn_classes
from ciqiao.workspace import Workspace

# The most that a word tells of its field, and of its region, in log odds.
MOST_FOR_FIELD, MOST_FOR_REGION = 4.0, 4.0
# Every so many lines of a corpus show its words' rates.
STRIDE = 3


def vouched(manifest: Manifest, regions: Regions) -> list[Pair]:
    """The pairs that the review accepts, and those of the lists that it has not refused.

    Most frequent mined pairs are needless as changes, or counterparts, so no other applies.
    """
    first, second = names = pair_columns(regions)
    rows = review.rows(names) + [
        [other, one, verdict] for one, other, verdict in review.rows((second, first))
    ]
    accepted = [(one, other) for one, other, verdict in rows if verdict != review.NEVER]
    refused = set(
        pair_keys([(one, other) for one, other, verdict in rows if verdict == review.NEVER])
    )
    listed = [*regional_phrases(regions), *manifest.proposals(names)]
    if regions[0].unfolding:
        # Where one of two regions has a word of its own, the other may well have the Mainland's.
        for side, step in ((0, -1), (1, 1)):
            own = vouched(manifest, (next(iter(REGIONS.values())), regions[side]))
            plain = through([word for word, _ in own], regions[1 - side].unfolding)
            listed += [(same, word)[::step] for same, (_, word) in zip(plain, own, strict=True)]  # type: ignore[misc]
    listed = [
        pair for pair, key in zip(listed, pair_keys(listed), strict=True) if key not in refused
    ]
    return list(dict.fromkeys(accepted + listed))


def found_pairs(manifest: Manifest, corpus: dict) -> tuple[Regions, list[dict]]:
    with Workspace.existing(manifest.work / corpus["name"]).store() as store:
        return store.regions, store.rows("results/direct_pairs")


def _candidates(manifest: Manifest, corpus: dict) -> pl.DataFrame:
    regions, found = found_pairs(manifest, corpus)
    listed = vouched(manifest, regions)
    keys, terms = (
        set(pair_keys(listed)),
        [tuple(row[each.name] for each in regions) for row in found],
    )
    rows = [row for row, key in zip(found, pair_keys(terms), strict=True) if key in keys]
    return candidate_pairs(rows, regions, listed)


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
    for corpus in manifest.entries["comparable"]:
        pairs = _candidates(manifest, corpus)
        with Workspace.existing(manifest.work / corpus["name"]).store() as store:
            seen.append(store.frame("convert/words"))
        terms += [*pairs["key_0"], *pairs["key_1"]]
    counts = pl.concat(seen)
    reader, words = build_reader(counts.with_columns(fold_column(counts["word"])), terms)

    by_field: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(words)))
    by_region: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(words)))
    lines_of: dict[str, list[str]] = defaultdict(list)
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


def _characters(name: str, reader: Reader, lines: Sequence[str]) -> Characters:
    notify(f"Learning the characters of {name}.")
    # Simplified characters have few forms, which little text shows.
    step = 8 if REGIONS[name].script == "Simplified" else 1
    return learn_characters(REGIONS[name], reader, lines[::step])


def corpus_layers(
    manifest: Manifest, corpus: dict, pairs: pl.DataFrame, language: Language
) -> dict[Direction, Layer]:
    notify(f"Learning the words of {corpus['name']}.")
    names, name = [region for region in REGIONS if region in corpus], f"built-in {corpus['field']}"
    counted = Counted(
        pairs, [Side.read(manifest.lines(corpus[each]), language.reader) for each in names]
    )
    return {
        (names[1 - target], region): mined_layer(name, counted, target, REGIONS[region], language)
        for target, region in enumerate(names)
    }


def mined_layers(manifest: Manifest, language: Language) -> dict[Direction, list[Layer]]:
    layers = defaultdict(list)
    for corpus in manifest.entries["comparable"]:
        for way, layer in corpus_layers(
            manifest, corpus, _candidates(manifest, corpus), language
        ).items():
            layers[way].append(layer)
    for loan in manifest.entries["borrowed"]:
        source, lender, target = loan["source"], loan["lender"], loan["target"]
        (layer,) = (
            each for each in layers[source, lender] if each.name == f"built-in {loan['field']}"
        )
        layers[source, target].insert(0, _borrowed(layer, (source, target), language))
    return dict(layers)


def _borrowed(layer: Layer, direction: Direction, language: Language) -> Layer:
    """Another region's senses and contexts, for the pairs that the review says this one shares."""
    verdicts = review.verdicts(direction, language.reader)
    pairs = language.reader.fold_pairs(layer.pairs())
    shared = layer.with_pairs(
        [verdicts.get(pair) in (review.ALWAYS, review.TECHNICAL) for pair in pairs]
    )
    return shared.without_terms({*layer.terms} - {term for term, _ in shared.pairs()})


def translated_layers(
    manifest: Manifest, language: Language, direction: Direction, without: Collection[str] = ()
) -> list[Layer]:
    """Translators show which pairs hold between two regions, so any vouched pair may count."""
    pairs = [
        pair for regions in combinations(REGIONS.values(), 2) for pair in vouched(manifest, regions)
    ]
    allowed = set(language.reader.fold_pairs([*pairs, *(pair[::-1] for pair in pairs)]))
    layers = []
    for group in manifest.entries["translations"]:
        files = [file for file in group["files"] if file not in without]
        projects = [
            each for file in files if (each := manifest.translations(file, direction)).sources
        ]
        name, region = f"built-in {group['name']}", REGIONS[direction[1]]
        layers.append(aligned_layer(name, projects, region, language, allowed))
    return layers


def pruned(layers: Sequence[Layer], language: Language, target: str) -> list[Layer]:
    """In the target's usual forms, and without the terms that no layer has in a pair."""
    usual = {ord(pair[1]): pair[0] for pair in language.characters(target).variants}
    paired = {term for layer in layers for term, _ in layer.pairs()}
    paired |= {key for layer in layers for key in language.reader.fold_all(layer.partners)}
    spelt = [
        replace(each, partners=[word.translate(usual) for word in each.partners]) for each in layers
    ]
    return [layer.without_terms({*layer.terms} - paired) for layer in spelt]


def build_words(
    manifest: Manifest, language: Language, mined: dict[Direction, list[Layer]]
) -> Model:
    layers = {}
    for source, target in permutations(REGIONS, 2):
        own = translated_layers(manifest, language, (source, target))
        layers[source, target] = pruned([*mined[source, target], *own], language, target)
    return Model(list(REGIONS), layers)
