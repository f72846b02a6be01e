"""The pages of one run, so that a link from one can follow a heading of another."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ciqiao.errors import InputError
from ciqiao.formats.anchors import Anchors
from ciqiao.formats.languages import is_chinese
from ciqiao.runtime.notices import held_notices

_SUFFIXES = (".md", ".mdx", ".markdown")
_INDEXES = ("index", "_index", "readme")
_ELSEWHERE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|//")
_ROUTE = re.compile(r"(?:\.html?|\.mdx?|\.markdown|/)?(?:\?.*)?$", re.IGNORECASE)
# Docusaurus leaves such numbers out of a page's address.
_NUMBER = re.compile(r"^\d+[-_.]+(?=.)")


class Site:
    def __init__(
        self,
        paths: Iterable[Path],
        rehearse: Callable[[Path, "Site"], None] | None = None,
        *,
        in_place: bool = False,
    ) -> None:
        """`rehearse` converts a page with the site that it is given, and writes nothing."""
        self.is_rehearsal = False
        self._rehearse, self._in_place = rehearse, in_place
        self._pages: dict[tuple[str, ...], list[Path]] = defaultdict(list)
        self._anchors: dict[Path, Callable[[], Anchors] | None] = {}
        for path in paths:
            if path.suffix.lower() in _SUFFIXES:
                self._pages[_steps(_whole(path).with_suffix(""))].append(path)

    def learn(self, path: Path, anchors: Callable[[], Anchors]) -> None:
        self._anchors[_whole(path)] = anchors

    def moved(self, origin: Path, address: str, anchor: str) -> str | None:
        """The new anchor of a link to `address#anchor`. None if that page is not in the run."""
        route = PurePosixPath(_ROUTE.sub("", address, count=1) or "/")
        # From a copy, /zh/guide still leads to the original, whose headings stay.
        names_language = any(step.isascii() and is_chinese(step) for step in route.parts)
        if _ELSEWHERE.match(address) or (names_language and not self._in_place):
            return anchor
        pages = self._candidates(_whole(origin), route)
        for anchors in filter(None, map(self._anchors_of, pages)):
            if anchor in anchors:
                return anchors.moved(anchor)
        return anchor if any(map(self._anchors_of, pages)) else None

    def _candidates(self, origin: Path, route: PurePosixPath) -> list[Path]:
        """The likeliest first."""
        # Some generators serve a.md as a/, which moves its links one folder down.
        folders = [origin.parent, origin.with_suffix("")]
        routes = [route]
        if route.is_absolute():
            # The site's root is some folder above, and its address may start with a base: /docs/.
            folders = list(origin.parents)
            steps = route.parts[1:]
            routes = [PurePosixPath(*steps[n:]) for n in range(min(len(steps), 3) or 1)]
        wanted = (_steps(_whole(folder / one)) for one in routes for folder in folders)
        found = [page for steps in wanted for page in self._pages.get(steps, ())]
        return sorted(found, key=lambda page: page.stem != route.name)

    def _anchors_of(self, page: Path) -> Anchors | None:
        if _whole(page) not in self._anchors and self._rehearse:
            rehearsal = Site(())
            rehearsal.is_rehearsal = True
            with suppress(InputError), held_notices():
                self._rehearse(page, rehearsal)
            self._anchors[_whole(page)] = next(iter(rehearsal._anchors.values()), None)
        anchors = self._anchors.get(_whole(page))
        return anchors() if anchors else None


def _whole(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _steps(route: Path) -> tuple[str, ...]:
    """A page's address, in which a folder stands for its index."""
    steps = route.parent.parts if route.name.lower() in _INDEXES else route.parts
    return tuple(_NUMBER.sub("", step.lower()) for step in steps)
