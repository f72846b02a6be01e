"""Finding where a file changes encoding, as when files in GBK and in Big5 were joined."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.formats.encodings.likelihood import RARE, is_convincing, is_plausible, score, weight
from ciqiao.text.script import fold

# How much likelier some lines must be in another encoding: about what five characters give.
LEAST_GAIN = 40.0
CHECKED_BYTES = 4096

_RIVALS = {
    "gb18030": ("cp950", "utf-8"),
    "cp950": ("gb18030", "utf-8"),
    "big5hkscs": ("gb18030", "utf-8"),
}
_PLANE = 0x10000


class Change(NamedTuple):
    lines_above: int
    before: str
    after: str


def find_change(data: bytes, codec: str, *, is_start: bool) -> Change | None:
    """The first edge of a run of lines that is not in `codec`, though it may be valid in it.

    `is_start` says that no Chinese came before `data`.
    """
    if codec not in _RIVALS or data.isascii():
        return None
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    own = _line_scores(data, codec)
    for rival in _RIVALS[codec]:
        start, end, gain = _best_run(_line_scores(data, rival) - own)
        if gain < LEAST_GAIN / 2:
            continue
        lines = data.split(b"\n")
        chinese = [number for number, line in enumerate(lines) if not line.isascii()]
        run = b"\n".join(line for line in lines[start:end] if not line.isascii())[:CHECKED_BYTES]
        ours, theirs = run.decode(codec, "replace"), run.decode(rival, "replace")
        if is_plausible(ours) or not is_convincing(theirs):
            continue
        if score(theirs) - score(ours) < LEAST_GAIN:
            continue
        first = next(number for number in chinese if number >= start)
        if not is_start or first > chinese[0]:
            return Change(first, codec, rival)
        if end <= chinese[-1]:
            return Change(next(number for number in chinese if number >= end), rival, codec)
    return None


def _line_scores(data: bytes, codec: str) -> NDArray[np.float64]:
    """In these codecs no character holds the byte of a line feed, so all see the same lines."""
    text = (data + b"\n\n\n\n").decode(codec, "replace")[:-3]
    codes = np.frombuffer(text.encode("utf-32-le"), np.uint32)
    starts = np.concatenate([[0], np.flatnonzero(codes == ord("\n"))[:-1] + 1])
    return np.add.reduceat(_weights().take(codes, mode="clip"), starts).astype(np.float64)


def _best_run(gains: NDArray[np.float64]) -> tuple[int, int, float]:
    """The start, end and sum of the slice with the greatest sum."""
    totals = np.concatenate([[0], gains.cumsum()])
    end = int((totals - np.minimum.accumulate(totals)).argmax())
    start = int(totals[: end + 1].argmin())
    return start, end, float(totals[end] - totals[start])


@cache
def _weights() -> NDArray[np.float32]:
    """By code point. The last entry stands for all beyond the first plane."""
    folded = fold("".join(map(chr, range(_PLANE))))
    return np.array([*map(weight, folded), RARE], np.float32)
