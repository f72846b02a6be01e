"""Which of a file's keys or columns is the source's language, and which the target's."""

from collections.abc import Iterable, Sequence
from itertools import permutations

from ciqiao.formats import columns
from ciqiao.formats.languages import (
    CHINESE,
    fit,
    is_chinese,
    language_of,
    retagged,
    usual_region,
    without_language,
)
from ciqiao.localise.names import renamed
from ciqiao.regions import Region


def closeness(label: str, region: Region) -> int:
    """zh-Hant is Taiwan's, and a bare zh the Mainland's, unless another key names that region."""
    if language_of(label) == CHINESE:
        return int(region.script == "Simplified")
    found = fit(label, region)
    return 2 * found if found > 1 or region == usual_region(region) else 0


def labels_of(labels: Iterable[str], region: Region) -> set[str]:
    ranks = {label: closeness(label, region) for label in labels}
    best = max(ranks.values(), default=0)
    return {label for label, rank in ranks.items() if rank == best > 0}


def new_label(label: str, region: Region) -> str:
    """The target's key or heading, in the manner of the source's."""
    for new in (renamed(label, region), retagged(label, region)):
        if closeness(new, region):
            return new
    return region.tags[0]


def translated_columns(
    names: Sequence[str], others: Sequence[str], regions: tuple[Region, Region]
) -> dict[str, str]:
    """For each of the target's headings, which it may still lack, the source's heading."""
    present = labels_of(filter(is_chinese, others), regions[1])
    by_field = {without_language(label): label for label in sorted(present)}
    sources = labels_of(filter(is_chinese, names), regions[0])
    return {
        by_field.get(without_language(name)) or new_label(name, regions[1]): name
        for name in names
        if name in sources
    }


def source_and_target(names: Sequence[str]) -> dict[str, str]:
    pairs = (e for e in permutations(names[:50], 2) if columns.are_source_and_target(e))
    return {later: one for one, later in pairs if columns.why_not(one) == "a source string"}
