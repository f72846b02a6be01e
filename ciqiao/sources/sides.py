"""A job's two sides: which regions its parameters give, and what they give for each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, filterfalse
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ciqiao.errors import InputError
from ciqiao.regions import REGIONS, SIDES, Region, Regions, Side, pair_columns
from ciqiao.runtime.disk import user_path
from ciqiao.sources.search import is_search_source

if TYPE_CHECKING:
    from ciqiao.settings import Settings

# The parameters that each region has in a job: its corpus, and its term list.
CORPUS, TERMS = "{}", "{}_terms"


@dataclass(frozen=True)
class Sides:
    regions: Regions
    sources: dict[Side, Sequence[str]]
    lists: dict[Side, Path]  # only of the sides that have one

    @classmethod
    def given(cls, parameters: Mapping[str, Any], *, listed: bool = False) -> "Sides":
        """Read `cn`, `tw_terms` and their like. `listed` says that the job needs a term list."""
        regions = two_regions(parameters, CORPUS, "--{}")
        names = dict(zip(SIDES, (region.name for region in regions), strict=True))
        for name in REGIONS.keys() - names.values():
            if parameters.get(TERMS.format(name)):
                raise InputError(f"a {name} term list is given, but no {name} corpus")
        files = {side: parameters.get(TERMS.format(name)) for side, name in names.items()}
        lists = {side: user_path(file) for side, file in files.items() if file}
        if listed and not lists:
            raise InputError(
                "this job needs a term list for one side or both. Without any, use mine."
            )
        return cls(regions, {side: parameters[name] for side, name in names.items()}, lists)

    @classmethod
    def each_two(cls, parameters: Mapping[str, Any]) -> list["Sides"]:
        """The sides of every two regions whose corpora are given."""
        given = {name: parameters[name] for name in REGIONS if parameters.get(name)}
        if len(given) < len(SIDES):
            _refuse("two or more", "--{}", given)
        return [cls.given(dict(two)) for two in combinations(given.items(), 2)]

    def files(self) -> dict[str, list[str]]:
        """By region, the sources that are no search service."""
        sources = {self.region(side).name: self.sources[side] for side in SIDES}
        return {name: [*filterfalse(is_search_source, own)] for name, own in sources.items()}

    def region(self, side: Side) -> Region:
        return self.regions[SIDES.index(side)]

    def parameters(self) -> dict[str, Any]:
        """The parameters that give these sides."""
        corpora = {self.region(side).name: list(self.sources[side]) for side in SIDES}
        lists = {TERMS.format(self.region(s).name): str(file) for s, file in self.lists.items()}
        return corpora | lists


def two_regions(parameters: Mapping[str, object], pattern: str, flag: str) -> Regions:
    """The regions whose parameter is given. Its name is `pattern`, and users know it as `flag`."""
    given = [region for name, region in REGIONS.items() if parameters.get(pattern.format(name))]
    if len(given) != len(SIDES):
        _refuse("exactly two", flag, (region.name for region in given))
    return given[0], given[1]


def _refuse(wanted: str, flag: str, given: Iterable[str]) -> NoReturn:
    *flags, last = map(flag.format, REGIONS)
    got = ", ".join(map(flag.format, given)) or "none"
    raise InputError(f"give {wanted} of {', '.join(flags)} and {last}. Given: {got}.")


def parameters_of(each_two: Iterable[Sides]) -> dict[str, Any]:
    return {name: value for sides in each_two for name, value in sides.parameters().items()}


def body_of_text(sources: Sequence[str], settings: "Settings") -> Sides:
    """Mixed text, as the sides that ask its search services in both scripts."""
    if not sources:
        raise InputError("give the files, folders or search sources of the text")
    if settings.align.model != "weighted":
        raise InputError(f"synonyms needs the weighted model, and not {settings.align.model}")
    first, second, *_ = REGIONS.values()
    searches = [*filter(is_search_source, sources)]
    return Sides((first, second), {"first": sources, "second": searches}, {})


def with_own_lists(settings: "Settings", regions: Regions) -> "Settings":
    """The settings for two of several regions: a list of pairs is for those in its header."""
    others = {
        name: None
        for name in ("known", "rejected", "gold")
        if (file := getattr(settings.align, name))
        and pair_columns(regions) not in listed_regions(file, settings)
    }
    return settings.model_copy(update={"align": settings.align.model_copy(update=others)})


def listed_regions(file: Path, settings: "Settings") -> list[tuple[str, str]]:
    """Every two regions that a list's header names."""
    from ciqiao.formats.limits import MOST_TERMS
    from ciqiao.formats.lists.entries import read_content, tidy_sheets
    from ciqiao.formats.lists.headers import find_header
    from ciqiao.formats.tables import DELIMITERS

    content = read_content(file, settings.read.encoding, MOST_TERMS)
    sheets = tidy_sheets(file, content, DELIMITERS, MOST_TERMS).values()
    found = [two for two in combinations(REGIONS, 2) if any(find_header(s, two) for s in sheets)]
    if not found:
        raise InputError(f"{file}: this job needs a header that names its regions, such as cn,tw")
    return found
