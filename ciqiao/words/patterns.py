"""Concept words that their context gives away: 《X》, “X”, 所谓X."""

import re
from collections.abc import Sequence

import numpy as np

from ciqiao.text.codes import Codes, decode
from ciqiao.text.script import HAN, fold
from ciqiao.words.spans import Ints


def marked_spans(codes: Codes, patterns: Sequence[str], max_length: int) -> tuple[Ints, Ints]:
    """The starts and ends of what stands at a pattern's {}. An open side runs to the last Han."""
    text, spans = decode(codes), set()
    for pattern in patterns:
        before, after = (re.escape(side) for side in fold(pattern).split("{}"))
        regex = f"{before or f'(?<!{HAN})'}({HAN}{{2,{max_length}}}?){after or f'(?!{HAN})'}"
        spans |= {match.span(1) for match in re.finditer(regex, text)}
    starts, ends = np.array(sorted(spans), np.int32).reshape(-1, 2).T
    return starts, ends
