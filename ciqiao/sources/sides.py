"""A job's two sides: which regions its parameters give, and what they give for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.regions import REGIONS, SIDES, Region, Regions, Side
from ciqiao.runtime.disk import user_path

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
        *flags, last = map(flag.format, REGIONS)
        got = ", ".join(flag.format(region.name) for region in given) or "none"
        raise InputError(f"give exactly two of {', '.join(flags)} and {last}. Given: {got}.")
    return given[0], given[1]
