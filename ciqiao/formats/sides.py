"""One region's text from a file that may hold several languages."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.columns import listed
from ciqiao.formats.languages import (
    CHINESE,
    fit,
    is_chinese,
    is_other_han,
    language_of,
    usual_region,
)
from ciqiao.formats.pieces import Labelled, has_han
from ciqiao.regions import Region
from ciqiao.text.script import script_of

SAMPLE_CHARACTERS = 2000


def one_side(
    path: Path,
    read: Callable[[], Iterable[Labelled]],
    region: Region | None,
    *,
    is_tagged: bool,
    named: str | None = None,
) -> Iterator[tuple[int, str]]:
    """Text that is plainly the region's passes at once. Failing that, the file is read again."""

    @cache
    def is_plainly(label: str) -> bool:
        if named and is_tagged and label.casefold() == named.casefold():
            return True
        if named and is_tagged and is_chinese(named):
            return language_of(label) == language_of(named)
        return bool(region and fit(label, region) >= (1 if region == usual_region(region) else 2))

    samples: dict[str, str] = defaultdict(str)
    for line, text, label in read():
        if not label or is_plainly(label):
            yield line, text
        if label and len(samples[label]) < SAMPLE_CHARACTERS and has_han(text):
            samples[label] += text[:SAMPLE_CHARACTERS]
    if any(samples.values()) and not any(map(is_plainly, samples)):
        chosen = _likeliest(path, samples, region, is_tagged)
        yield from ((line, text) for line, text, label in read() if label in chosen)


def _likeliest(
    path: Path, samples: dict[str, str], region: Region | None, is_tagged: bool
) -> set[str]:
    if region and (of_script := {label for label in samples if fit(label, region)}):
        return of_script
    with_han = {label for label, text in samples.items() if text and not is_other_han(label)}
    # An English text may quote a Chinese word.
    possible = {label for label in with_han if language_of(label) != "en"} or with_han
    # Under a bare `zh`, or no tag at all, the script tells.
    vague = {label for label in possible if language_of(label) == CHINESE or not is_chinese(label)}
    if region:
        scripts = {label: script_of(samples[label]) for label in vague}
        if len(alike := {label for label in vague if scripts[label] == region.script}) == 1:
            return alike
    if not vague >= possible and (not region or not is_tagged):
        possible = {label for label in possible if is_chinese(label)}
    is_one = len({language_of(label) if is_chinese(label) else label for label in possible}) == 1
    if is_one and (not region or not is_tagged or vague == possible):
        return possible
    if not possible and not is_tagged:
        return set()
    seen = listed(list(samples))
    if region:
        raise InputError(
            f"{path}: has no text in {region.tags[0]}. Its languages are: {seen}. "
            "To read one of them, name it with --text-field."
        )
    raise InputError(f"{path}: holds several languages ({seen}). Name one with --text-field.")
