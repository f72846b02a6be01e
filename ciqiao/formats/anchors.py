"""The anchors that site generators make of headings, before and after a page is converted."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence

from ciqiao.text.script import HAN

_HAN_RUN = re.compile(f"{HAN}+")
_VITEPRESS_SIGNS = re.compile(r"""[\s~`!@#$%^&*()\-_+=\[\]{}|\\;:"'“”‘’<>,.?/]+""")


def _github(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _mkdocs(heading: str) -> str:
    return re.sub("-+", "-", _github(heading.strip()))


def _hexo(heading: str) -> str:
    return _VITEPRESS_SIGNS.sub("-", heading).strip("-")


def _vitepress(heading: str) -> str:
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading))
    return re.sub(r"^(?=\d)", "_", _hexo(bare)).lower()


def _markdown_it(heading: str) -> str:
    return "-".join(heading.lower().split())


# Each with what it puts before the number of a heading that is not the first of its name.
_STYLES: list[tuple[Callable[[str], str], str]] = [
    (_github, "-"),
    (_vitepress, "-"),
    (_mkdocs, "-"),
    (_mkdocs, "_"),
    (_markdown_it, "-"),
    (_hexo, "-"),
    (str.strip, " "),
]


class Anchors:
    def __init__(self, old: Sequence[str], new: Sequence[str], ids: Collection[str]) -> None:
        """The page's headings before and after, and the ids that it gives itself, which stay."""
        self._moves = {one: one for one in ids}
        for style, joint in _STYLES:
            for slugs in zip(_slugs(old, style, joint), _slugs(new, style, joint), strict=False):
                self._moves.setdefault(*slugs)
        pairs = reversed(list(zip(old, new, strict=False)))
        self._by_letters = {_letters(pair[0]): pair for pair in pairs}

    def __contains__(self, anchor: str) -> bool:
        return anchor in self._moves or _letters(anchor) in self._by_letters

    def moved(self, anchor: str) -> str | None:
        """An anchor that leads to no heading stays. None if there is no telling what it becomes."""
        if anchor in self._moves:
            return self._moves[anchor]
        # In a style not known here, the Chinese changes as the heading's did, and the rest stays.
        old, new = self._by_letters.get(_letters(anchor), (anchor, anchor))
        if _HAN_RUN.split(old) != _HAN_RUN.split(new):
            return None
        parts: list[str] = []
        for before, after in zip(_HAN_RUN.findall(old), _HAN_RUN.findall(new), strict=True):
            head, found, anchor = anchor.partition(before)
            parts += (head, after if found else "")
        return "".join([*parts, anchor])


def _slugs(headings: Sequence[str], style: Callable[[str], str], joint: str) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for slug in map(style, headings):
        yield f"{slug}{joint}{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
