"""Apple's `.strings` files, and the property lists (`.stringsdict`) that hold their plurals."""

import re
from collections.abc import Iterator

from ciqiao.formats.escapes import BACKSLASH, backslash, with_backslashes
from ciqiao.formats.pieces import Found, Source
from ciqiao.formats.xml import elements

_GAP = r"(?:[\s\ufeff]++|/\*.*?\*/|//[^\r\n]*+)*+"
_QUOTED = r'(?:[^"\\]++|\\.)*+'
_BARE = r"[\w.$:/-]++"
_ENTRY = re.compile(
    rf'{_GAP}(?:(?P<entry>(?:"{_QUOTED}"|{_BARE}){_GAP}'
    rf'(?:={_GAP}(?:"(?P<value>{_QUOTED})"|{_BARE}){_GAP})?;)|(?P<end>\Z))?',
    re.DOTALL,
)
_escape = with_backslashes('"')


def scan(source: Source) -> Iterator[Found]:
    if re.match(r"\s*<", source.text):
        yield from (one.piece() for one in elements(source, ("string",)) if one.name == "string")
        return
    position = 0
    while (entry := _ENTRY.match(source.text, position)) and entry["end"] is None:
        position = entry.end()
        if not entry["entry"]:
            raise source.error(position, 'not a valid entry. It should be "key" = "value";')
        if entry["value"]:
            yield source.piece(*entry.span("value"), _escape).read(BACKSLASH, backslash)
