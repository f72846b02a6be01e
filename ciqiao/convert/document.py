"""A document as the decoder reads it: what must stay, each line's script, and its region."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.edits import covered, touches
from ciqiao.convert.fields import Classes
from ciqiao.convert.keys import Flags, Places
from ciqiao.convert.reading import Reading
from ciqiao.regions import REGIONS, Region
from ciqiao.text.codes import Codes

Span = tuple[int, int]
_TITLE = re.compile("《[^《》\n]{1,60}》")
_DESCRIPTION = re.compile("[\u2ff0-\u2ffb]")


class Text(NamedTuple):
    string: str
    codes: Codes  # and a line end
    reading: Reading
    is_fixed: Flags  # for each character, whether it must stay
    is_held: Flags  # whether its word must
    scripts: NDArray  # for each line: 1 in the target's script, -1 in the other, 0 if untold
    source: str

    def open_places(self, places: Places) -> Places:
        """Less those that are held, or part of a title: a law or a book keeps its name."""
        if self.is_held.any():
            places = places.where(~touches(places.starts, places.ends, self.is_held))
        if titles := [found.span() for found in _TITLE.finditer(self.string)]:
            starts, ends = np.array(titles).T
            at = starts.searchsorted(places.starts) - 1
            is_inner = (at >= 0) & (places.starts < ends[at])
            is_whole = (places.starts == starts[at] + 1) & (places.ends == ends[at] - 1)
            places = places.where(is_whole | ~is_inner)
        return places


def flags_of(spans: Sequence[Span], size: int) -> Flags:
    if not spans:
        return np.zeros(size, np.bool_)
    starts, ends = np.array(spans).T
    return covered(starts, ends, size)


def described_characters(string: str) -> Iterator[Span]:
    """Sequences such as ⿰马风, which show how a character is made."""
    end = 0
    while found := _DESCRIPTION.search(string, end):
        end, wanted = found.start(), 1
        while wanted and end < len(string) and not string[end].isascii():
            wanted += (
                3 if string[end] in "⿲⿳" else 2 if _DESCRIPTION.match(string, end) else 0
            ) - 1
            end += 1
        yield found.start(), end


def line_scripts(votes: NDArray, reading: Reading) -> NDArray:
    """By the majority of its characters. A line of neither script counts as the others do."""
    at = votes.nonzero()[0]
    scripts = np.sign(np.bincount(reading.line_at(at), votes[at], reading.lines[-1] + 1))
    scripts[scripts == 0] = np.sign(scripts.sum())
    return scripts


def likeliest_source(
    reading: Reading, scripts: NDArray, leads: Mapping[str, float], target: Region, regions: Classes
) -> str:
    """`leads` are the sources' log odds before any word is read.

    Text in the target's own wording is checked against the one that leads.
    """
    sources = sorted(leads, key=lambda name: -leads[name])
    if scripts.sum() < 0:
        sources = [name for name in sources if REGIONS[name].script != target.script] or sources
    if len(sources) == 1:
        return sources[0]
    (likelihoods,) = regions.likelihoods(reading.words, np.zeros(1, np.intp))
    odds = {
        name: own + leads.get(name, 0) for name, own in zip(regions.names, likelihoods, strict=True)
    }
    likeliest = max([*sources, target.name], key=odds.__getitem__)
    return likeliest if likeliest in sources else sources[0]
