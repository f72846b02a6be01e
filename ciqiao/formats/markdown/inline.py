"""The markup within a paragraph, found in one pass with CommonMark's stack of brackets."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection
from typing import Literal, NamedTuple

from markdown_it.common.utils import normalizeReference

from ciqiao.formats.markdown.jsx import Jsx, Markup

Kind = Literal[
    "hidden",
    "line_end",
    "escape",
    "code",  # shown, as are the next two
    "path",
    "template",
    "expression",  # not shown, nor are the next two
    "comment",
    "address",
    "title",
    "tag",
    "image",
    "image_end",
    "label",  # in [text][label]
    "shortcut",  # the closing bracket of a [text] that is its own label
]


class Mark(NamedTuple):
    kind: Kind
    start: int
    end: int
    opening: int = 0  # of a shortcut's brackets
    tag: Markup | None = None


def _nested(letter: str, depth: int) -> str:
    return rf"(?:{letter}|\({_nested(letter, depth - 1)}\))*+" if depth else rf"(?:{letter})*+"


_SPACE = r"[ \t\r\n]"
TEMPLATE = r"\{\{(?:[^{}]|\{[^{}]*+\})*+\}\}|\{%(?:[^{}%]|%(?!\}))*+%\}"
ADDRESS = r"<(?:[^<>\\\n]|\\.)*+>|" + _nested(rf"{TEMPLATE}|[^\0- ()\\]|\\[^\n ]?", 8)
TITLE = r""""(?:[^"\\]|\\[\s\S])*+"|'(?:[^'\\]|\\[\s\S])*+'|\((?:[^()\\]|\\[\s\S])*+\)"""
# CommonMark allows no space in an address, but editors write the names of files so.
_FILE = r"""[^()"\n]{1,300}\.[A-Za-z][A-Za-z0-9]{1,4}(?:#[^()\s]*+)?"""
_TARGET = re.compile(
    rf"\({_SPACE}*+(?P<address>{ADDRESS}|{_FILE})(?: +=\d*x\d*)?"
    rf"(?:{_SPACE}++(?P<title>{TITLE}))?{_SPACE}*+\)"
)
_LABEL = re.compile(r"\[((?:[^\[\]\\]|\\[\s\S]){0,999}+)\]")
_SIGN = re.compile(r"[\\`<|!\[\]*~_{\r\n]")
_TOKEN = re.compile(
    r"(?P<escape>\\[!-/:-@\[-`{-~])|(?P<line_end>\\?[\r\n][ \t\r\n]*+(?:#{1,6}(?=\w))?|\|)"
    r"|(?P<hidden>\*\*++|~~|\[\^[^\[\]\s]++\](?!\():?|\{:? *[#.][^{}\n]*+\})"
    r"|(?P<path><[A-Za-z][A-Za-z0-9+.-]{1,31}:[^<>\0- ]*+>)"
    rf"|(?P<template>{TEMPLATE})|(?P<ticks>`++)|(?P<remark><!--|<\?|<!\[CDATA\[|<![A-Za-z])"
    r"|(?P<stress>\*(?=[^\s*][^*\n`\[<]*+(?P<star>\*))"
    r"|(?<![A-Za-z0-9_/])_++(?=[^\s_][^_\n`\[<]*+(?P<lines>_++)(?![A-Za-z0-9])))"
    r"|(?P<wiki>\[\[(?P<page>[^\[\]|\n]++)(?:\|[^\[\]\n]++)?\]\](?![(\[]))|(?P<bracket>!?\[)"
)
_TICKS = re.compile("`+")
_LINE_MARK = re.compile(r"\[[ xX]\][ \t]+|#{1,6}(?=\w)")
_REMARK_ENDS = {"<!--": "-->", "<?": "?>", "<![CDATA[": "]]>"}
_PLAIN_KINDS: dict[str | None, Kind] = {
    "escape": "escape",
    "line_end": "line_end",
    "hidden": "hidden",
    "path": "path",
    "template": "template",
}


class Inline:
    def __init__(
        self, view: str, labels: Collection[str], closed: Collection[str], *, is_mdx: bool
    ) -> None:
        """`closed` names the elements that have a closing tag somewhere in the page."""
        self._view, self._labels, self._closed, self._is_mdx = view, labels, closed, is_mdx
        self._jsx = Jsx(view)

    def marks(self, start: int, end: int) -> list[Mark]:
        """In order, and apart. All that lies between them is text."""
        self._marks: list[Mark] = []
        self._end = end
        self._brackets: list[re.Match[str]] = []
        self._closers: dict[int, int] = {}
        self._ticks: dict[int, list[int]] = defaultdict(list)
        self._missing: set[str] = set()
        if line_mark := _LINE_MARK.match(self._view, start, end):
            start = self._add("hidden", *line_mark.span())
        while sign := _SIGN.search(self._view, start, end):
            start = self._at(sign.start(), sign[0]) or sign.end()
        return sorted(self._marks, key=lambda mark: mark[1:3])

    def _add(self, kind: Kind, start: int, end: int) -> int:
        self._marks.append(Mark(kind, start, end))
        return end

    def _at(self, start: int, sign: str) -> int:
        """Where the markup that starts here ends, or 0 if this is text."""
        if start in self._closers:
            return self._add("hidden", start, self._closers[start])
        if sign == "]":
            return self._link(self._brackets.pop(), start) if self._brackets else 0
        if sign == "{" and self._is_mdx and (end := self._jsx.expression_end(start, self._end)):
            return self._add("expression", start, end)
        if not (token := _TOKEN.match(self._view, start, self._end)):
            return self._tag(start) if sign == "<" else 0
        if kind := _PLAIN_KINDS.get(token.lastgroup):
            return self._add(kind, *token.span())
        if token["ticks"]:
            return self._code(*token.span())
        if token["remark"]:
            return self._remark(token)
        if token["stress"]:
            self._closers.update([token.span("star" if token["star"] else "lines")])
            return self._add("hidden", *token.span())
        if token["wiki"] and normalizeReference(token["page"]) not in self._labels:
            self._add("address", *token.span("page"))
            self._add("hidden", start, start + 2)
            self._closers[token.end() - 2] = token.end()
            return token.end("page")
        self._brackets.append(token)
        return start + 1 + (sign == "!")

    def _code(self, start: int, inside: int) -> int:
        if not self._ticks:
            for ticks in _TICKS.finditer(self._view, start, self._end):
                self._ticks[len(ticks[0])].append(ticks.start())
        closers = self._ticks[inside - start]
        if (index := bisect_left(closers, inside)) == len(closers):
            return inside
        self._add("hidden", start, inside)
        self._add("code", inside, closers[index])
        return self._add("hidden", closers[index], closers[index] + inside - start)

    def _remark(self, opener: re.Match[str]) -> int:
        closer = _REMARK_ENDS.get(opener[0], ">")
        if closer not in self._missing:
            if (found := self._view.find(closer, opener.start() + 2, self._end)) >= 0:
                return self._add("comment", opener.start(), found + len(closer))
            self._missing.add(closer)
        return 0

    def _tag(self, start: int) -> int:
        if not (tag := self._jsx.tag(start, self._end)):
            return 0
        name = tag.name.lower()
        # <文件名> is how manuals write a blank to fill in.
        is_sure = self._is_mdx or tag.values or tag.is_empty or name in self._closed
        if not is_sure and not (name and name.isascii()):
            return 0
        end = tag.end
        self._marks.append(Mark("tag", start, end, tag=tag))
        is_program = name in ("script", "style") and not (tag.is_closing or tag.is_empty)
        if is_program and name not in self._missing:
            if closer := re.compile(f"(?i)</{name}").search(self._view, end, self._end):
                return self._add("expression", end, closer.start())
            self._missing.add(name)
        return end

    def _link(self, bracket: re.Match[str], closing: int) -> int:
        is_image = bracket[0].startswith("!")
        opening = bracket.start() + is_image
        if not (end := self._target(closing) or self._reference(opening, closing)):
            return 0
        self._add("image" if is_image else "hidden", bracket.start(), opening + 1)
        if is_image:
            self._add("image_end", closing, closing)
        return end

    def _target(self, closing: int) -> int:
        if not (target := _TARGET.match(self._view, closing + 1, self._end)):
            return 0
        start, end = target.span("address")
        self._add("hidden", closing, start)
        self._add("address", start, end)
        if target["title"]:
            self._add("hidden", end, target.start("title"))
            end = self._add("title", *target.span("title"))
        return self._add("hidden", end, target.end())

    def _reference(self, opening: int, closing: int) -> int:
        label = _LABEL.match(self._view, closing + 1, self._end) if self._labels else None
        if label and label[1]:
            if normalizeReference(label[1]) not in self._labels:
                return 0
            self._add("hidden", closing, closing + 1)
            return self._add("label", *label.span())
        own = _LABEL.fullmatch(self._view, opening, closing + 1) if self._labels else None
        if not own or normalizeReference(own[1]) not in self._labels:
            return 0
        self._marks.append(Mark("shortcut", closing, (label or own).end(), opening))
        return (label or own).end()
