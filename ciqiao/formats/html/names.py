"""What the names of HTML's elements and attributes mean for text."""

import re


def names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Tags that may stand inside a sentence. Any other tag ends the line.
INLINE = names(
    "a abbr b bdi bdo big cite code data del dfn em font i img ins kbd mark nobr q rb rp rt ruby "
    "s samp small span strike strong sub sup time tspan tt u var wbr"
)
VOID = names("area base br col embed hr img input link meta param source track wbr")
PROGRAMS = names("script style")
CODE = names("code pre kbd samp var tt xmp listing")
UNSEEN = names("template noscript svg")
RUBY_NOTES = names("rt rp")

_HEADINGS = names("h1 h2 h3 h4 h5 h6")
_BLOCKS = _HEADINGS | names(
    "address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption "
    "figure footer form header hgroup hr li listing main menu nav ol p pre search section summary "
    "table ul xmp"
)
_CELLS, _ROWS = names("td th caption"), names("tr td th caption")
_GROUPS = names("thead tbody tfoot")
_WALLS = _CELLS | names("table button object template")
_ITEM_WALLS = _WALLS | _BLOCKS - names("address div p")
# A tag ends the open elements of the first set, unless one of the second lies in between.
Ending = tuple[frozenset[str], frozenset[str]]
_ENDINGS: list[tuple[frozenset[str], Ending]] = [
    (_BLOCKS, (names("p"), _WALLS)),
    (names("li"), (names("li"), _ITEM_WALLS)),
    (names("dd dt"), (names("dd dt"), _ITEM_WALLS)),
    (_HEADINGS, (_HEADINGS, _WALLS | _BLOCKS | INLINE)),
    (names("td th"), (_CELLS, names("table"))),
    (names("tr"), (_ROWS, names("table"))),
    (_GROUPS, (_ROWS | _GROUPS, names("table"))),
    (names("option"), (names("option"), names("select"))),
    (names("optgroup"), (names("option optgroup"), names("select"))),
    (names("rb rp rt"), (names("rb rp rt"), names("ruby"))),
    (names("a"), (names("a"), _WALLS | _BLOCKS)),
    (names("body"), (names("head"), names(""))),
]
ENDED_BY = {
    name: [ending for openers, ending in _ENDINGS if name in openers]
    for openers, _ in _ENDINGS
    for name in openers
}

LANGUAGE_ATTRIBUTES = names("lang xml:lang")
SHOWN_ATTRIBUTE = re.compile(
    r"alt|title|placeholder|label|abbr|summary"
    r"|aria-(?:label|description|placeholder|roledescription|valuetext)"
    r"|data-(?:bs-)?(?:(?:original-)?title|tooltip|tip|placeholder|caption|label|confirm)"
)
# Components and XML have no fixed attributes, but name those that they show in the same few ways.
SHOWN_WORDS = (
    "alt|text|subtitle|title|label|placeholder|caption|desc|description|details|summary|tooltip"
    "|tip|hint|header|heading|headline|tagline|message"
)
SHOWN_NAME = re.compile(rf"(?:\A|[-_:]|(?<=[a-z])(?=[A-Z]))(?i:{SHOWN_WORDS})\Z")
SHOWN_META = re.compile(
    r"(?:(?:og|twitter):(?:image:)?|dc\.|apple-mobile-web-app-)?"
    r"(?:title|description|keywords|site_name|alt|application-name)"
)
