"""The strings of two sides that translate each other, and what to tell the user of them."""

import math
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ciqiao.formats import registry
from ciqiao.formats.pieces import has_han
from ciqiao.regions import Regions
from ciqiao.runtime.notices import counted, first_few, held_notices
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.translations import judging
from ciqiao.sources.translations.files import SideFile
from ciqiao.sources.translations.judging import Strings
from ciqiao.sources.translations.names import Openings, paired_files

OPENING_LINES = 100
# Shares of the strings that must be recognised as each other's. Pairing by content favours it.
CLEARLY_TRANSLATED, LEAST_BY_STRUCTURE, LEAST_BY_CONTENT = 0.75, 0.3, 0.6
# Shares of the shorter page, and of its opening, that must have twins.
LEAST_TWINNED, LEAST_OPENING_TWINNED = 0.5, 0.2
# A larger file is parsed for its keys only if its opening is like the other's.
LARGEST_PARSED_ON_TRUST = 8 << 20
# The search ends after this many pairs of unrelated files, and as many for each pair of twins.
PATIENCE = 30
# Shares of the long strings. Of people's translations, under a tenth are what OpenCC gives.
MOST_COPIED, MOST_CONVERTED = 0.9, 0.2
LEAST_LONG_STRINGS = 10


class Paired(NamedTuple):
    """Two files' strings. `way` says how they were paired."""

    way: str
    strings: Strings
    unreviewed: int = 0


@dataclass
class Translations:
    strings: list[tuple[str, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def find_translations(
    openings: tuple[Openings, Openings], regions: Regions, settings: ReadSettings, *, trusting: bool
) -> Translations:
    """`trusting` pairs the strings of files that correspond, however unlike they are."""
    found: dict[tuple[str, str], Paired] = {}
    # In a shuffled order, so that the first ones speak for all.
    files = sorted(paired_files(*openings), key=lambda paths: zlib.crc32(ascii(paths).encode()))
    files.sort(key=lambda paths: paths[0] != paths[1])
    # Reading the corpus has told of the files' faults.
    with held_notices():
        for tried, paths in enumerate(files):
            if not trusting and tried - len(found) >= PATIENCE * (len(found) + 1):
                break
            first, second = (SideFile(Path(paths[at]), regions[at], settings) for at in (0, 1))
            may_be = trusting or _may_be_twins(
                first, second, *(openings[at][paths[at]] for at in (0, 1))
            )
            if may_be and (paired := paired_strings(first, second, trusting=trusting)):
                found[paths] = paired
    return _gathered(dict(sorted(found.items())), regions, trusting)


def _may_be_twins(first: SideFile, second: SideFile, *openings: Sequence[str]) -> bool:
    if first.path == second.path or judging.twin_strings(*openings)[1] >= LEAST_OPENING_TWINNED:
        return True
    # Catalogues may list their entries in any order.
    return all(
        file.path.stat().st_size <= LARGEST_PARSED_ON_TRUST and file.may_have_keys
        for file in (first, second)
    )


def paired_strings(first: SideFile, second: SideFile, *, trusting: bool = False) -> Paired | None:
    """By the way that pairs the most strings credibly. None if the files are no translations."""
    best, most = None, -1.0
    for paired, least in _ways(first, second):
        strings = [pair for pair in paired.strings if all(map(has_han, pair))]
        share = judging.share_recognised(strings)
        if (trusting or share >= least) and strings and share * len(strings) > most:
            best, most = paired._replace(strings=strings), share * len(strings)
            if share >= CLEARLY_TRANSLATED or (paired.way == "by key" and share >= least):
                break
    return best


def _ways(first: SideFile, second: SideFile) -> Iterator[tuple[Paired, float]]:
    ones, others = first.by_key(), second.by_key()
    entries = [(ones[key], others[key]) for key in ones if key in others]
    # Keys that agree by chance, such as the times of a few subtitles, say nothing.
    if entries and len(entries) >= min(len(ones), len(others)) / 4:
        reviewed = [
            (one.text, other.text)
            for one, other in entries
            if not (one.is_unreviewed or other.is_unreviewed)
        ]
        yield Paired("by key", reviewed, len(entries) - len(reviewed)), LEAST_BY_STRUCTURE
    has_marks = any(entry.is_unreviewed for entry in (*first.entries, *second.entries))
    are_plain = first.form is second.form is registry.PLAIN
    if (are_plain or first.path == second.path) and not has_marks:
        lines, their_lines = first.by_line(), second.by_line()
        strings = [(lines[line], their_lines[line]) for line in lines if line in their_lines]
        if len(strings) >= min(len(lines), len(their_lines)) / 2:
            yield Paired("line for line", strings), LEAST_BY_STRUCTURE
    firsts, seconds = first.in_order(), second.in_order()
    if (
        judging.twin_strings(firsts[:OPENING_LINES], seconds[:OPENING_LINES])[1]
        >= LEAST_OPENING_TWINNED
    ):
        twins, share = judging.twin_strings(firsts, seconds)
        if share >= LEAST_TWINNED:
            yield Paired("by paragraph", twins), LEAST_BY_CONTENT


def _gathered(
    files: Mapping[tuple[str, str], Paired], regions: Regions, trusting: bool
) -> Translations:
    if not files:
        cause = "no file of one side has keys, lines or paragraphs that answer the other's"
        return Translations([], [f"Warning: no translations were found: {cause}."] * trusting)
    own = [paired for paired in files.values() if trusting or not _is_copy(paired.strings)]
    translations = Translations([pair for paired in own for pair in paired.strings])
    if own:
        ways: Counter[str] = Counter()
        for paired in own:
            ways[paired.way] += len(paired.strings)
        how = ", ".join(f"{counted(count, 'string')} {way}" for way, count in ways.most_common())
        translations.remarks.append(f"The sides translate each other: paired {how}.")
    if unreviewed := sum(paired.unreviewed for paired in own):
        translations.remarks.append(f"Left out {counted(unreviewed, 'unreviewed string')}.")
    translations.remarks += _signs_of_converting(files, regions)
    return translations


def _signs_of_converting(files: Mapping[tuple[str, str], Paired], regions: Regions) -> list[str]:
    """Of the files that show it alone or, failing that, of all together."""
    names = [paths[1] for paths, each in files.items() if _is_converted(each.strings, regions)]
    strings = [pair for each in files.values() for pair in each.strings]
    if not (names or _is_converted(strings, regions)):
        return []
    where = f" in {first_few(names)}" if names else ""
    return [
        f"Warning: one side looks machine-converted or copied{where}: many long strings are just "
        "what OpenCC makes of the other side's. They show a converter's wording, and not people's."
    ]


def _is_converted(strings: Strings, regions: Regions) -> bool:
    long = judging.long_strings(strings)
    if len(long) < LEAST_LONG_STRINGS:
        return False
    # Less a margin, since a few long strings may all be names.
    return judging.share_converted(long, regions) - 1.5 / math.sqrt(len(long)) >= MOST_CONVERTED


def _is_copy(strings: Strings) -> bool:
    """A file whose script alone was changed would teach that no word differs."""
    long = judging.long_strings(strings)
    return len(long) >= LEAST_LONG_STRINGS and judging.share_copied(long) >= MOST_COPIED
