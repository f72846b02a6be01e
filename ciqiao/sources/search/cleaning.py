"""From a service's hits to lines of running text that speak for one region."""

import html
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

import polars as pl

from ciqiao.regions import REGIONS, Region, Script
from ciqiao.sources.search.services import Hit
from ciqiao.text.script import HAN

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
_HOST = re.compile(r"\s*(?:(?:\w+:)?//)?(?:[^/@]*@)?([^/:?#\s]*)")
_CHARACTER_SETS: dict[Script, str] = {"Simplified": "gb2312", "Traditional": "cp950"}

# Google's engines mark highlights with two private-use characters.
_HIGHLIGHT = re.compile(r"</?(b|em|i|font|mark|span|strong)(\s[^<>]*)?>|[\ue000\ue001]", re.I)
_ENTITY = re.compile(r"&#?\w+;")
_BROKEN = re.compile("[\0\ud800-\udfff\ufffd]")
_DATELINE = re.compile(r"^(\d{4}年\d+月\d+日|\d{4}[-/]\d+[-/]\d+|\d+ ?(天|小时|小時)前) ?[—·-] ")
_CUT = re.compile(r"\.{3,}|(?<!…)…(?!…)")
_CLAUSE = re.compile(r"[^，。！？；：,!?;]+[，。！？；：,!?;]*")
_KANA = re.compile("[\u3041-\u30fa]")
# Chinese text quotes the odd の; Japanese has far more kana than this for each Han character.
_MOST_KANA_PER_HAN = 0.25


def snippet_lines(
    hits: Mapping[str, Sequence[Hit]], region: Region, source: str, excluded_sites: Sequence[str]
) -> tuple[pl.DataFrame, Counter[str]]:
    """Rows of `source` (the address), `line` (the rank) and `text`, and why hits were left out."""
    rows: list[tuple[str, int, str]] = []
    left_out: Counter[str] = Counter()
    for term, found in hits.items():
        for rank, hit in enumerate(found, 1):
            lines = [line for text in hit.texts for line in clean(text, term)]
            if any(is_excluded(url, excluded_sites) for url in (hit.url, *hit.other_urls)):
                left_out["from excluded sites"] += 1
            elif is_abroad(hit.url, region):
                left_out["from another region's sites"] += 1
            elif not lines:
                left_out["without Chinese text"] += 1
            elif in_wrong_script("".join(lines), region):
                left_out["in the wrong script"] += 1
            else:
                rows += [(_BROKEN.sub("", hit.url) or source, rank, line) for line in lines]
    schema = {"source": pl.String, "line": pl.Int64, "text": pl.String}
    return pl.DataFrame(rows, schema=schema, orient="row"), left_out


def clean(snippet: str, term: str) -> list[str]:
    """The snippet's unbroken pieces. A cut may split a word, so its clause goes too."""
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _HIGHLIGHT.sub("", snippet))
    pieces = _CUT.split(_DATELINE.sub("", " ".join(_BROKEN.sub("", text).split())))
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
    domains = _domains((*CONVERTING_SITES, *excluded_sites))
    return _host(url).endswith(domains) or bool(_CONVERTING_GATEWAY.search(url))


def is_abroad(url: str, region: Region) -> bool:
    """Whether the site is under the domain of a region that only the address can tell apart."""
    alike = (each for each in REGIONS.values() if each.script == region.script and each != region)
    return "//" in url and _host(url).endswith(tuple(f".{each.name}" for each in alike))


def in_wrong_script(text: str, region: Region) -> bool:
    """Whether the text is Japanese, or more of its characters belong to the other script alone."""
    han = re.findall(HAN, text)
    scripts = Counter(_script(character, region) for character in han)
    own = scripts.pop(region.script, 0)
    other = scripts.total() - scripts[None]
    return other > own or len(_KANA.findall(text)) > _MOST_KANA_PER_HAN * len(han)


def _host(url: str) -> str:
    return "." + _HOST.findall(url)[0].lower().strip("*.")


@cache
def _domains(sites: tuple[str, ...]) -> tuple[str, ...]:
    """A site may be written as an address, or with a wildcard."""
    return tuple(_host(site) for site in sites if site.strip())


@cache
def _script(character: str, region: Region) -> Script | None:
    """The script whose standard character set alone has this character."""
    scripts = [each for each, name in _CHARACTER_SETS.items() if character.encode(name, "ignore")]
    # Hong Kong writes 着 and 温, which Big5 lacks.
    is_local = region.script == "Traditional" and character.encode(region.encodings[0], "ignore")
    return None if len(scripts) != 1 or (is_local and region.script not in scripts) else scripts[0]
