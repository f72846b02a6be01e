"""Which of a file's keys or columns is the source's language, and which the target's."""

from collections.abc import Iterable

from ciqiao.formats.languages import CHINESE, fit, language_of, retagged, usual_region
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
