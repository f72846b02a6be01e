"""A termbase in TBX, of 2008 or of 2019, as a table with a column for each region."""

import re
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ciqiao.errors import InputError
from ciqiao.formats.lists.columns import columns_of
from ciqiao.formats.tables import Row
from ciqiao.regions import REGIONS

is_tbx = re.compile(r"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?(?:martif|tbx)[\s>]").match
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_is_unwanted = re.compile("deprecated|superseded|notRecommended|obsolete|forbidden", re.I).search


def tbx_rows(path: Path, text: str) -> list[Row]:
    """A concept's synonyms each get a row, with the other regions' best terms."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: not valid TBX: {error}") from None
    rows = [[*REGIONS]]
    for entry in _named(root, "termEntry", "conceptEntry"):
        terms: dict[str, list[str]] = defaultdict(list)
        # A tag that names a region outranks one that names only its script.
        sections = [(_regions(each), each) for each in _named(entry, "langSet", "langSec")]
        for regions, section in sorted(sections, key=lambda each: len(each[0])):
            for region in [name for name in regions if len(regions) == 1 or name not in terms]:
                terms[region] += _terms(section)
        best = {name: own[0] for name, own in terms.items() if own}
        others = [best | {name: term} for name, own in terms.items() for term in own[1:]]
        rows += [[row.get(name, "") for name in REGIONS] for row in (best, *others) if len(row) > 1]
    if not rows[1:]:
        raise InputError(f"{path}: no entry has terms for two of zh-CN, zh-TW and zh-HK")
    return [Row(number, row) for number, row in enumerate(rows)]


def _named(parent: Element, *names: str) -> list[Element]:
    return [each for each in parent.iter() if each.tag.rpartition("}")[2] in names]


def _regions(section: Element) -> list[str]:
    tag = section.get(_LANGUAGE) or section.get("lang") or ""
    return [name for name in columns_of("cn" if tag == "zh" else tag) if name in REGIONS]


def _terms(section: Element) -> list[str]:
    """The preferred one first, and none that is deprecated."""
    found = []
    for group in _named(section, "tig", "ntig", "termSec"):
        status = " ".join(note.text or "" for note in _named(group, "termNote"))
        for term in _named(group, "term")[: not _is_unwanted(status)]:
            found.append(("preferred" not in status, " ".join("".join(term.itertext()).split())))
    return [term for _, term in sorted(found, key=lambda each: each[0]) if term]
