"""Abbreviations that the text itself defines: 國家發展委員會（以下簡稱國發會）."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.abbreviations.mining.corpus import CutText
from ciqiao.abbreviations.patterns import is_subsequence
from ciqiao.text.codes import decode, fold_codes
from ciqiao.text.script import HAN

# A common word that is defined as the end of a title (以下简称办法) holds for one document only.
DEFINED, DEFINED_LOCALLY = 0.99, 0.3
LOOK_BACK = 200

# Both patterns read folded text.
_SHORT = re.compile(
    rf"(?:以下|下文|以后)?(?:简称|下称|缩写|简写)[为作]?[: ]*"
    rf"[“《\"]?({HAN}{{1,8}}) ?[”》\"),。;\n]"
)
_FULL = re.compile(
    rf"(?P<opening>[“《\"])?(?P<full>(?:{HAN}|、){{2,}})(?P<closing>[”》\"])? ?"
    r"(?:\([ -'*-~]+\),?|\([ -'*-~]+[,;]|[(,]|的)? ?$"
)


def definitions(batch: CutText) -> pl.DataFrame:
    """Each definition's pair, folded (`abbr`, `form`) and as written, and its text."""
    text, rows = decode(fold_codes(batch.written)), []
    for (start, end), (at, past) in _definitions(text, batch.bounds):
        abbr, form = text[at:past], text[start:end]
        score = DEFINED_LOCALLY if len(abbr) > 1 and form.endswith(abbr) else DEFINED
        written = decode(batch.written[at:past]), decode(batch.written[start:end])
        rows.append((abbr, form, *written, score, start, past))
    schema = dict.fromkeys(["abbr", "form", "abbr_written", "form_written"], pl.String)
    found = pl.DataFrame(rows, {**schema, "score": float, "start": int, "end": int}, orient="row")
    examples = batch.examples(found["start"].to_numpy(), found["end"].to_numpy())
    return found.drop("start", "end").with_columns(example=examples)


def defined_pairs(pairs: pl.DataFrame) -> pl.DataFrame:
    """Each pair of all the batches' `definitions`, as it was first defined."""
    # Such local meanings share one score, so that many of them do not add up to an abbreviation.
    each = pl.col("score")
    return pairs.unique(["abbr", "form"], keep="first", maintain_order=True).with_columns(
        pl.when(each == DEFINED).then(each).otherwise(each / pl.len().over("abbr"))
    )


def _definitions(text: str, bounds: NDArray) -> Iterator[tuple[tuple[int, int], ...]]:
    """The spans of each full form and of its abbreviation."""
    for defined in _SHORT.finditer(text):
        before = _FULL.search(text, max(defined.start() - LOOK_BACK, 0), defined.start())
        if not before:
            continue
        short, (first, end) = defined[1], before.span("full")
        starts = bounds[slice(*np.searchsorted(bounds, [first, end - len(short)]))].tolist()
        # Quotation marks show where a name begins. Failing those, it is the fewest words that
        # hold the abbreviation, or one word for a character that it lacks (上海，简称沪).
        if before["opening"] and before["closing"]:
            starts = starts[:1]
        elif len(short) > 1:
            starts = [start for start in starts if is_subsequence(short, text[start:end])]
        if starts:
            yield (starts[-1], end), defined.span(1)
