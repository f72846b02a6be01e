"""Example sentences, as the report and `explain` show them."""

from pathlib import Path
from typing import Any, NamedTuple

from ciqiao.regions import Region, Regions
from ciqiao.text.script import converter

Row = dict[str, Any]
Pair = tuple[str, str]

RUNNERS_UP = 5
# Characters shown on either side of a term.
REACH = 30
_SENTENCE_ENDS = "。！？"


class Example(NamedTuple):
    before: str
    term: str
    after: str
    source: str
    line: int


def example_of(row: Row) -> Example:
    """The sentence around a term, or as much of it as is within reach."""
    text, start, end = row["text"], row["start"], row["start"] + row["length"]
    before, after = text[max(start - REACH, 0) : start], text[end : end + REACH]
    if opening := max(map(before.rfind, _SENTENCE_ENDS)) + 1:
        before = before[opening:].lstrip("”’」』） ")
    elif start > REACH:
        before = "…" + before
    if closings := [after.index(mark) + 1 for mark in _SENTENCE_ENDS if mark in after]:
        after = after[: min(closings)]
    elif end + REACH < len(text):
        after += "…"
    return Example(before, text[start:end], after, row["source"], row["line"])


def in_script_of(region: Region, regions: Regions, text: str) -> str:
    """A text of either region in this one's characters."""
    if region.unfolding:
        return converter(region.unfolding).convert(text)
    for config in filter(None, (each.folding for each in regions)):
        text = converter(config).convert(text)
    return text


def short_source(source: str) -> str:
    """A file's name, or a search result's whole address."""
    return source if "://" in source else Path(source).name
