"""Reading a service's JSON: its encoding, its fields and its errors."""

import json
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.sources.search import SearchError

Json = Any

# Servers declare these whatever they send.
_EMPTY_DECLARATIONS = ("iso-8859-1", "us-ascii", "utf-8", "utf8")
_LONGEST_QUOTED_ERROR = 300
_MOST_NAMED_FIELDS = 30


def parse(body: bytes, content_type: str) -> Json:
    """The reply's data, or None if it is not JSON."""
    header = Message()
    header["Content-Type"] = content_type
    declared = header.get_content_charset()
    named = None if declared in _EMPTY_DECLARATIONS else declared
    if not named:
        with suppress(ValueError):
            return json.loads(body)
    try:
        # Lenient, since a service that cuts snippets by the byte leaves half a character.
        text = "".join(decode_blocks(Path("reply"), filter(None, [body]), named, lenient=True))
        return json.loads(text)
    except LookupError:
        raise SearchError(f"the reply is in an unknown encoding, {named}") from None
    except (ValueError, InputError):
        return None


def at(value: Json, path: str) -> Json:
    """What a dotted path leads to, or None. Through a list, it leads to a list."""
    if not path:
        return value
    if isinstance(value, list):
        return [found for item in value if (found := at(item, path)) is not None] or None
    if not isinstance(value, dict):
        return None
    if path in value:
        return value[path]
    name, _, rest = path.partition(".")
    return at(value.get(name) if name else value, rest)


def strings(value: Json) -> tuple[str, ...]:
    """A string, or all those in a list."""
    if isinstance(value, list):
        return tuple(text for item in value for text in strings(item))
    return (value,) if isinstance(value, str) else ()


def fields(value: Json, prefix: str = "") -> Iterator[tuple[str, Json]]:
    """Every dotted path that ends in something other than a table, with what it leads to."""
    for name, item in value.items() if isinstance(value, dict) else ():
        if isinstance(item, dict) and item:
            yield from fields(item, f"{prefix}{name}.")
        else:
            yield prefix + name, item


def field_names(*values: Json) -> str:
    names = list(dict.fromkeys(name for value in values for name, _ in fields(value)))
    more = ", ..." * (len(names) > _MOST_NAMED_FIELDS)
    return ", ".join(names[:_MOST_NAMED_FIELDS]) + more or "none"


def explain(status: int, error: Json) -> str:
    meaning = {401: "the key was refused", 402: "no credit is left", 403: "access was refused"}
    hint = "redirects are not followed, so give the final url" if 300 <= status < 400 else None
    parts = [f"HTTP {status}", meaning.get(status, hint), cause(error)]
    return ": ".join(" ".join(str(part).split())[:_LONGEST_QUOTED_ERROR] for part in parts if part)


def cause(error: Json) -> Json:
    """The most telling part of an error. OpenSearch's outer reason is only "all shards failed"."""
    paths = ("root_cause.reason", "reason", "message", "msg")
    return next((found[0] for path in paths if (found := strings(at(error, path)))), error)
