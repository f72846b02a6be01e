"""What a tag's attributes show, and what they say of the text within the element."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ciqiao.formats import xml
from ciqiao.formats.escapes import REFERENCE, reference, refusing
from ciqiao.formats.html import names
from ciqiao.formats.languages import is_chinese, is_other_han
from ciqiao.formats.pieces import Found, Kept, Piece, Reason, Source, Tag

_TEMPLATE = re.compile(r"<\?.*?(?:\?>|\Z)|<%.*?(?:%>|\Z)", re.DOTALL)
_ADDRESSES = names.names("href src srcset action poster to link")


class Scope(NamedTuple):
    """An open element."""

    name: str = ""
    language: str | None = None
    reason: Reason | None = None  # why its text stays, whatever `translate` says
    is_marked: bool = False  # as not to be translated
    is_unseen: bool = False

    @property
    def stays(self) -> Reason | None:
        return self.reason or ("marked to stay" if self.is_marked else None)


def read_attributes(
    source: Source,
    tag: str,
    values: Mapping[str, tuple[int, int]],
    scope: Scope,
    found: list[Found],
) -> Scope:
    """The element's scope. Its language tags and shown attributes are added to `found`."""
    texts = {name.lower(): source.text[a:b].strip("\"'").lower() for name, (a, b) in values.items()}
    kind = texts.get("name") or texts.get("property") or texts.get("http-equiv", "")
    said = texts.get("translate")
    if said == "no" or "notranslate" in (texts.get("class") or texts.get("classname", "")).split():
        scope = scope._replace(is_marked=True)
    elif said in ("yes", ""):
        scope = scope._replace(is_marked=False)
    names_language = scope.name == "meta" and kind in ("content-language", "og:locale")
    for name, span in values.items():
        name = name.lower()
        is_tag = name in names.LANGUAGE_ATTRIBUTES or (names_language and name == "content")
        # Templates say lang="en" whatever is written in them, so that says nothing.
        if is_tag and (is_chinese(texts[name]) or is_other_han(texts[name])):
            piece = _value(source, *span)
            scope = scope._replace(language=piece.text)
            found.append(Tag(piece, covers_page=scope.name in ("html", "body", "meta")))
    for name, span in () if source.for_corpus else values.items():
        text = texts[name.lower()]
        if text.isascii() and "&#" not in text:
            continue
        is_code = source.text[span[0]] == "{" or name.startswith((":", "@", "v-", "on"))
        if is_code or not _is_shown(tag, name, kind, texts.get("type", "")):
            reason: Reason = "a path" if name.lower() in _ADDRESSES else "markup"
            found.append(Kept(source, *span, "code" if is_code else reason))
        elif scope.is_marked:
            found.append(Kept(source, *span, "marked to stay"))
        else:
            piece = _value(source, *span)
            piece.language, piece.is_aside = scope.language, True
            found.append(piece)
    return scope


def _is_shown(tag: str, attribute: str, kind: str, input_type: str) -> bool:
    element, name = tag.lower(), attribute.lower()
    if element == "meta":
        return name == "content" and bool(names.SHOWN_META.fullmatch(kind))
    if element == "input" and name == "value":
        return input_type in ("submit", "button", "reset")
    is_component = "-" in tag or not (tag.islower() or tag.isupper())
    is_named_so = is_component and names.SHOWN_NAME.search(attribute)
    return bool(is_named_so or names.SHOWN_ATTRIBUTE.fullmatch(name))


def _value(source: Source, start: int, end: int) -> Piece:
    if source.text[start] in "\"'":
        piece = source.piece(start + 1, end - 1, xml.escape_in_attribute)
    else:
        piece = source.piece(start, end, refusing(" =", xml.escape_in_attribute))
    piece = piece.read(_TEMPLATE, lambda piece, match: piece.cut(*match.span()).fixed())
    return piece.read(REFERENCE, reference)
