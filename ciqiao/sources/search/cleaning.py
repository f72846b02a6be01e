"""From a service's hits to lines of running text that speak for one region."""

import html
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

import polars as pl

from ciqiao.script import HAN
from ciqiao.sources.search.services import Hit

# They serve one text in either script, so its words say nothing of the script's region.
CONVERTING_SITES = (
    "moegirl.org.cn",
    "translate.goog",
    "wiki.mbalib.com",
    "wikibooks.org",
    "wikinews.org",
    "wikipedia.org",
    "wikiquote.org",
    "wikisource.org",
    "wikiversity.org",
    "wikivoyage.org",
    "wikiwand.com",
    "wiktionary.org",
)
_CONVERTING_GATEWAY = re.compile(r"//big5\.|/gate/(big5|gb)/", re.I)
_HOST = re.compile(r"(?:\w+://)?(?:[^/@]*@)?([^/:?#]*)")

# Google's engines mark highlights with two private-use characters.
_HIGHLIGHT = re.compile(r"</?(b|em|i|font|mark|span|strong)(\s[^<>]*)?>|[\ue000\ue001]", re.I)
_ENTITY = re.compile(r"&#?\w+;")
_SURROGATE = re.compile("[\ud800-\udfff]")
_DATELINE = re.compile(r"^(\d{4}年\d+月\d+日|\d{4}[-/]\d+[-/]\d+|\d+ ?(天|小时|小時)前) ?[—·-] ")
_CUT = re.compile(r"\.{3,}|(?<!…)…(?!…)")
_CLAUSE = re.compile(r"[^，。！？；：,!?;]+[，。！？；：,!?;]*")
_KANA = re.compile("[\u3041-\u30fa]")
# Chinese text quotes the odd の; Japanese has far more kana than this for each Han character.
_MOST_KANA_PER_HAN = 0.25


def snippet_lines(
    hits: Mapping[str, Sequence[Hit]], side: str, source: str, excluded_sites: Sequence[str]
) -> tuple[pl.DataFrame, Counter[str]]:
    """Rows of `source` (the address), `line` (the rank) and `text`, and why hits were left out."""
    rows: list[tuple[str, int, str]] = []
    left_out: Counter[str] = Counter()
    for term, found in hits.items():
        for rank, hit in enumerate(found, 1):
            lines = [line for text in hit.texts for line in clean(text, term)]
            if is_excluded(hit.url, excluded_sites):
                left_out["from excluded sites"] += 1
            elif not lines:
                left_out["without Chinese text"] += 1
            elif in_wrong_script("".join(lines), side):
                left_out["in the wrong script"] += 1
            else:
                rows += [(_SURROGATE.sub("", hit.url) or source, rank, line) for line in lines]
    schema = {"source": pl.String, "line": pl.Int64, "text": pl.String}
    return pl.DataFrame(rows, schema=schema, orient="row"), left_out


def clean(snippet: str, term: str) -> list[str]:
    """The snippet's unbroken pieces. A cut may split a word, so its clause goes too."""
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _HIGHLIGHT.sub("", snippet))
    pieces = _CUT.split(_DATELINE.sub("", " ".join(_SURROGATE.sub("", text).split())))
    lines = []
    for number, piece in enumerate(pieces):
        clauses = _CLAUSE.findall(piece.strip())
        cut_before, cut_after = number > 0, number < len(pieces) - 1
        if cut_after and clauses and clauses[-1][-1].isalnum() and term not in clauses[-1]:
            clauses.pop()
        if cut_before and clauses and term not in clauses[0]:
            clauses.pop(0)
        lines.append("".join(clauses).strip())
    return [line for line in lines if re.search(HAN, line)]


def is_excluded(url: str, excluded_sites: Sequence[str]) -> bool:
    host = "." + _HOST.findall(url)[0].lower().rstrip(".")
    domains = tuple(f".{site.lower()}" for site in (*CONVERTING_SITES, *excluded_sites))
    return host.endswith(domains) or bool(_CONVERTING_GATEWAY.search(url))


def in_wrong_script(text: str, side: str) -> bool:
    """Whether the text is Japanese, or more of its characters belong to the other side alone."""
    han = re.findall(HAN, text)
    owners = Counter(map(_owner, han))
    other = "tw" if side == "cn" else "cn"
    return owners[other] > owners[side] or len(_KANA.findall(text)) > _MOST_KANA_PER_HAN * len(han)


@cache
def _owner(character: str) -> str | None:
    """The side whose national character set alone has this character."""
    sets = {"cn": "gb2312", "tw": "cp950"}
    sides = [side for side, encoding in sets.items() if character.encode(encoding, "ignore")]
    return sides[0] if len(sides) == 1 else None
