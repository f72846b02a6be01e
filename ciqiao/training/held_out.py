"""Labelled documents for the scorer, from translations that its layers have not seen.

Held-out translations say which changes people make. Their target side says which would do harm.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert import builtin
from ciqiao.convert.decoder import Decoder
from ciqiao.convert.document import Text
from ciqiao.convert.layer import Layer
from ciqiao.convert.model import Direction, Model
from ciqiao.convert.options import Options
from ciqiao.convert.pooling import Candidates
from ciqiao.convert.review import reviewed
from ciqiao.regions import REGIONS, pair_columns
from ciqiao.text.script import HAN
from ciqiao.training.aligned import Translations, aligned_layer
from ciqiao.training.builtin import corpus_layers, found_pairs, pruned, translated_layers
from ciqiao.training.candidates import candidate_pairs
from ciqiao.training.manifest import Manifest
from ciqiao.training.opencc_tables import regional_phrases, script_configs, through

# A project's strings come in runs, every other of which is held out, up to this many strings.
RUN, MOST_STRINGS = 100, 1200
BUILT_IN = "built-in"
MEMORY_SIZES = (5000, 1000, 250)
# In the target's own text, one string in this many has a word of the source's put back.
PLANTED = 12
# The weights of the target's wording in the source's script, which is rare, and of the reverse.
TURNED = (0.04, 0.15)
_NOT_HAN = re.compile(HAN.replace("[", "[^"))


@dataclass
class Trial:
    """One project's held-out strings, and the layers that convert them."""

    setup: str
    direction: Direction
    below: Sequence[Layer]
    own: Sequence[Layer]
    strings: Translations

    @cached_property
    def decoder(self) -> Decoder:
        source, target = self.direction
        layers = (
            reviewed(self.below, self.direction, builtin.language().reader) if self.below else []
        )
        below, own = (Model(self.direction, {self.direction: each}) for each in (layers, self.own))
        options = Options(0, source=source)
        return Decoder(builtin.language(), below, [own], builtin.scorer(), REGIONS[target], options)

    @cached_property
    def text(self) -> Text:
        return self.decoder.read("\n".join(self.strings.sources))

    @cached_property
    def candidates(self) -> Candidates:
        return self.decoder.candidates(self.text)

    @cached_property
    def gains(self) -> NDArray:
        """For each candidate, 1 if it brings its string nearer to the translation."""
        found, fold = self.candidates, self.decoder.reader.fold_all
        partners = self.decoder.pooling(self.direction[0]).stack.folded_partners[found.pairs]
        sources, wanted = fold(self.strings.sources), list(map(_grams, fold(self.strings.targets)))
        starts = np.cumsum([0, *(len(each) + 1 for each in sources)])
        lines = self.text.reading.line_at(found.places.starts)
        before = [(_grams(old) & new).total() for old, new in zip(sources, wanted, strict=True)]
        spans = np.array(found.places[1:]).T - starts[lines, None]
        return np.sign(
            [
                (_grams(sources[n][:start] + word + sources[n][end:]) & wanted[n]).total()
                - before[n]
                for n, (start, end), word in zip(
                    lines.tolist(), spans.tolist(), partners, strict=True
                )
            ]
        )

    def wordings(self) -> Iterator[tuple[str, NDArray, float]]:
        """Documents in either script, where each has the source's wording, and a weight.

        Each side mostly comes in its own script.
        """
        source, target = (REGIONS[name] for name in self.direction)
        strings, marks = self._planted()
        sides = [
            (
                self.strings.sources,
                [[True] * len(each) for each in self.strings.sources],
                source,
                target,
            ),
            (strings, marks, target, source),
        ]
        for lines, flags, region, other in sides:
            turned = through(lines, *script_configs(region, other))
            for written, weight in ((lines, 1.0), (turned, TURNED[region is source])):
                rows = [
                    row for row in zip(written, flags, strict=True) if len(row[0]) == len(row[1])
                ]
                # Whole files, short passages and single strings.
                for part, size in (
                    (rows[::2], len(rows)),
                    (rows[1:400:2], 8),
                    (rows[401:601:2], 1),
                ):
                    for at in range(0, len(part), max(size, 1)):
                        texts, own = zip(*part[at : at + size], strict=True)
                        labels = np.array([flag for line in own for flag in (*line, False)])
                        yield "\n".join(texts), labels, weight

    def _planted(self) -> tuple[list[str], list[list[bool]]]:
        sources, targets, links = self.strings
        strings, marks = list(targets), [[False] * len(each) for each in targets]
        configs, fold = (
            script_configs(*(REGIONS[name] for name in self.direction)),
            self.decoder.reader.fold,
        )
        for string, start, end, low, high in links[links[:, 0] % PLANTED == 0].tolist():
            (word,), old = through([sources[string][start:end]], *configs), targets[string]
            if len(word) > 1 and fold(word) != fold(old[low:high]):
                strings[string] = old[:low] + word + old[high:]
                marks[string] = [low <= at < low + len(word) for at in range(len(strings[string]))]
        return strings, marks


def _grams(text: str) -> Counter:
    han = _NOT_HAN.sub("", text)
    return Counter([*han, *pairwise(han)])


def every_trial(manifest: Manifest, mined: Mapping[Direction, Sequence[Layer]]) -> Iterator[Trial]:
    """Every setup in the direction that has most translations, and the usual ones in two others."""
    corpus = manifest.entries["comparable"][0]
    regions, found = found_pairs(manifest, corpus)
    pairs = candidate_pairs(found, regions, regional_phrases(regions))
    (first, second), third = pair_columns(regions), [*REGIONS][-1]
    users = corpus_layers(manifest, corpus, pairs, builtin.language())[first, second]
    yield from trials(manifest, (first, second), mined[first, second], users)
    for direction in ((first, third), (second, first)):
        yield from trials(manifest, direction, mined[direction])


def trials(
    manifest: Manifest, direction: Direction, mined: Sequence[Layer], users: Layer | None = None
) -> Iterator[Trial]:
    """Projects of one vendor share their terms, and so are held out together.

    `users` is the layer of one of the corpora as a user would get it, with no review.
    """
    language, region = builtin.language(), REGIONS[direction[1]]
    for fold in manifest.entries["folds"]:
        translated = translated_layers(manifest, language, direction, fold)
        layers = pruned([*mined, *translated], language, region.name)
        for file in fold:
            whole = manifest.translations(file, direction)
            is_held = np.arange(len(whole.sources)) // RUN % 2 == 1
            if not is_held.any():
                continue
            setups: dict[str, tuple[Sequence[Layer], Sequence[Layer]]] = {BUILT_IN: (layers, [])}
            for size in MEMORY_SIZES if users else MEMORY_SIZES[-1:]:
                if (~is_held).sum() > size / 2:
                    memory = _some(whole, ~is_held, size)
                    own = [aligned_layer("translations", [memory], region, language)]
                    setups[f"{size} strings"] = layers, own
            if users:
                others = [each for each in layers if each.name != users.name]
                setups |= {
                    "no translations": ([each for each in layers if each.kind == "mined"], []),
                    "no corpus of the field": (others, []),
                    "few strings alone": ([], own),
                    "mined text": (others, [users]),
                    "mined text alone": ([], [users]),
                }
            held = _some(whole, is_held, MOST_STRINGS)
            yield from (Trial(setup, direction, *both, held) for setup, both in setups.items())


def _some(whole: Translations, is_wanted: NDArray, most: int) -> Translations:
    """Evenly spread."""
    rows = np.flatnonzero(is_wanted)
    rows = rows[
        np.unique(np.linspace(0, len(rows), min(most, len(rows)), endpoint=False).astype(int))
    ]
    links = whole.links[np.isin(whole.links[:, 0], rows)]
    links[:, 0] = rows.searchsorted(links[:, 0])
    return Translations(
        [whole.sources[at] for at in rows], [whole.targets[at] for at in rows], links
    )
