"""A translation's name from its source's: `values-zh-rCN` gives `values-zh-rTW`."""

import re
from collections.abc import Iterator
from pathlib import Path

from ciqiao.formats.languages import fit, retagged, usual_region
from ciqiao.regions import REGIONS, Region

_SCRIPT, _LAND = "(?:han[st]|ch[st])", "(?:cn|tw|hk|sg|mo)"
_TAG = re.compile(
    rf"(?<![a-z0-9])(?:b\+)?zh(?:[-_+]{_SCRIPT})?(?:(?:[-_+]r?)?{_LAND})?(?![a-z0-9])",
    re.IGNORECASE,
)
_BARE = re.compile(rf"(?<![^.])(?:{'|'.join(REGIONS)})(?![^.])")
_ANDROID = re.compile(r"[a-z]+-(?:.*-)?")
_UNDERSCORED = (".properties", ".arb", ".po", ".ts")


def has_tag(path: Path) -> bool:
    return any(map(_TAG.search, path.parts))


def names_language(path: Path) -> bool:
    return has_tag(path) or any(map(_BARE.search, path.parts))


def counterpart(folder: Path, name: Path, region: Region) -> Path:
    """Of the usual names in a folder, the one that exists, or else the likest to the source's."""
    names = [folder / each for each in _counterparts(name, region)]
    return next((each for each in names if each.exists()), names[0])


def _counterparts(name: Path, region: Region) -> Iterator[Path]:
    if not has_tag(name):
        yield Path(*(_BARE.sub(region.name, part) for part in name.parts))
        return
    usual = "_" if name.suffix in _UNDERSCORED else "-"
    yield Path(*(renamed(part, region, usual) for part in name.parts))
    _, script, land = region.tags[1].split("-")
    tags = [f"zh-{land}", region.tags[1], *[f"zh-{script}"] * (region == usual_region(region))]
    spellings = [f"zh-r{land}", *(f"b+{tag.replace('-', '+')}" for tag in tags)]
    for tag in tags:
        spellings += [tag, tag.replace("-", "_"), tag.lower(), tag.lower().replace("-", "_")]
    for spelling in spellings:
        yield Path(*(_TAG.sub(spelling, part) for part in name.parts))


def renamed(name: str, region: Region, joint: str = "-") -> str:
    return _TAG.sub(lambda tag: _like(tag, region, joint), name)


def region_named(path: Path) -> str | None:
    """The region whose tag stands last in a path."""
    for part in reversed(path.parts):
        for tag in reversed(_TAG.findall(part) or _BARE.findall(part)):
            closeness, name = max(
                (fit(tag, e) + (e == usual_region(e)) / 2, e.name) for e in REGIONS.values()
            )
            return name if closeness >= 1 else None
    return None


def _like(found: re.Match[str], region: Region, usual: str) -> str:
    tag, before = found[0], found.string[: found.start()]
    land = region.tags[0].split("-")[1]
    if tag.lower().startswith("b+"):
        return "b+" + _retagged(tag[2:].replace("+", "-"), region, "-").replace("-", "+")
    if "-r" in tag or (tag == "zh" and before.startswith("values-") and _ANDROID.fullmatch(before)):
        return f"zh-r{land}"
    if len(tag) == len("zhCN"):
        return tag[:2] + (land.lower() if tag.islower() else land)
    if tag[-3:-1].lower() == "ch" and region == usual_region(region):
        letter = region.script[0]
        return tag[:-1] + (letter if tag[-1].isupper() else letter.lower())
    return _retagged(tag, region, "_" if before.endswith("_") else usual)


def _retagged(tag: str, region: Region, joint: str) -> str:
    # `retagged` would leave zh-Hant as it is for Hong Kong, though it is the source's own name.
    other = next(each for each in REGIONS.values() if each.script != region.script)
    script = other.tags[1].split("-")[1]
    plain = re.sub(f"(?i){_SCRIPT}", lambda old: script.lower() if tag.islower() else script, tag)
    return retagged(plain, region, joint)
