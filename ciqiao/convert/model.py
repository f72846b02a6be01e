"""What a converter stands on: how the language is read and written, and the layers of words."""

from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ciqiao.convert.characters import Characters
from ciqiao.convert.fields import Classes
from ciqiao.convert.layer import Layer, Pair
from ciqiao.convert.reading import Reader
from ciqiao.convert.scoring import Scorer
from ciqiao.regions import REGIONS

# The names of a source region and a target region.
Direction = tuple[str, str]
# By direction. Each has the source's string first.
Pairs = Mapping[Direction, Sequence[Pair]]


@dataclass(frozen=True, eq=False)
class Language:
    """All that is not about pairs of words. Every model shares the built-in one."""

    reader: Reader
    fields: Classes
    regions: Classes
    characters: Callable[[str], Characters]  # by region
    words: Callable[[], list[str]]  # the lexicon's, in order of their numbers


@dataclass(frozen=True, eq=False)
class Model:
    """The layers of a workspace or a model file."""

    regions: Sequence[str]
    layers: Mapping[Direction, Sequence[Layer]]
    scorer: Scorer | None = None
    # The pairs that the user gave when mining, and strings that were translated whole.
    known: Pairs = field(default_factory=dict)
    rejected: Pairs = field(default_factory=dict)
    memory: Pairs = field(default_factory=dict)
    # By region, and then by folded term: a sentence in which that region uses the term.
    sentences: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def both_ways(
    regions: Sequence[str], pairs: Sequence[Sequence[str]]
) -> dict[Direction, list[Pair]]:
    first, second = regions
    return {
        (first, second): [(one, other) for one, other in pairs],
        (second, first): [(other, one) for one, other in pairs],
    }


def joined(models: Sequence[Model]) -> Model:
    """One model of several that have different directions."""
    regions = [name for name in REGIONS if any(name in model.regions for model in models)]
    parts = {
        name: ChainMap(*(getattr(model, name) for model in models))
        for name in ("layers", "known", "rejected", "memory")
    }
    sentences = {
        name: {
            term: each for model in models for term, each in model.sentences.get(name, {}).items()
        }
        for name in regions
    }
    return Model(regions, scorer=models[0].scorer, sentences=sentences, **parts)
