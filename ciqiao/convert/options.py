"""What the user asks for, and all that their lists say of one target."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ciqiao.convert.characters import Characters
from ciqiao.convert.glossary import Glossary
from ciqiao.convert.layer import Pair
from ciqiao.convert.model import Direction, Model, Pairs
from ciqiao.convert.reading import Reader


@dataclass(frozen=True)
class Options:
    min_confidence: float
    known: Pairs = field(default_factory=dict)
    preferred: Pairs = field(default_factory=dict)
    rejected: Pairs = field(default_factory=dict)
    protected: Sequence[str] = ()
    quotes: bool = False
    forms: str = ""
    source: str | None = None
    field: str | None = None


def listed(pairs: Pairs, directions: Sequence[Direction]) -> list[Pair]:
    return [pair for direction in directions for pair in pairs.get(direction, ())]


def verdicts(
    options: Options,
    models: Sequence[Model],
    directions: Sequence[Direction],
    characters: Characters,
    reader: Reader,
) -> tuple[Glossary, set[Pair]]:
    """The glossary, and the rejected pairs, folded.

    What the user says now outranks what a model was told, and a higher model a lower one.
    """

    def spelt(pairs: Sequence[Pair]) -> list[Pair]:
        partners = characters.spelt([partner for _, partner in pairs], reader) if pairs else []
        return list(zip(reader.fold_all([term for term, _ in pairs]), partners, strict=True))

    known: list[Pair] = []
    rejected: set[Pair] = set()
    for lists in [options, *reversed(models)]:
        rejected.update(reader.fold_pairs(listed(lists.rejected, directions)))  # type: ignore[attr-defined]
        own = listed(lists.known, directions)  # type: ignore[attr-defined]
        keys = reader.fold_pairs(own)
        known += [pair for pair, key in zip(own, keys, strict=True) if key not in rejected]
    preferred = listed(options.preferred, directions)
    return Glossary(spelt(known), spelt(preferred), reader), rejected
