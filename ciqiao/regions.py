"""The regions whose Chinese can be compared. A new one is one more entry in REGIONS."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

Script = Literal["Simplified", "Traditional"]
Speech = Literal["Mandarin", "Cantonese"]


@dataclass(frozen=True)
class Region:
    name: str  # in flags, settings and result columns
    label: str
    script: Script
    # Language tags: the usual one, the one that names the script too, then any others in use.
    tags: tuple[str, ...]
    encodings: tuple[str, ...]  # legacy ones, likeliest first
    # OpenCC's configs between Simplified characters and the region's own. They change no words.
    folding: str | None = None
    unfolding: str | None = None
    # OpenCC's table of the region's words. It serves the converter, never mining.
    phrases: str | None = None
    # What else a list's header may call it, in lower case and Simplified characters.
    aliases: tuple[str, ...] = ()
    # The sounds by which it spells foreign names.
    speech: Speech = "Mandarin"


REGIONS = {
    region.name: region
    for region in (
        Region(
            "cn",
            "Mainland",
            "Simplified",
            ("zh-CN", "zh-Hans-CN", "zh-Hans"),
            ("gb18030",),
            aliases=("china", "prc", "中国", "大陆", "内地"),
        ),
        Region(
            "tw",
            "Taiwan",
            "Traditional",
            ("zh-TW", "zh-Hant-TW", "zh-Hant"),
            ("cp950",),
            folding="tw2s",
            unfolding="s2tw",
            phrases="TWPhrases",
            aliases=("台湾",),
        ),
        Region(
            "hk",
            "Hong Kong",
            "Traditional",
            ("zh-HK", "zh-Hant-HK", "zh-Hant"),
            ("big5hkscs",),
            folding="hk2s",
            unfolding="s2hk",
            phrases="HKPhrases",
            aliases=("香港", "港式"),
            speech="Cantonese",
        ),
    )
}
if TYPE_CHECKING:
    RegionName = str
else:
    RegionName = Literal[tuple(REGIONS)]
# A job's two regions, in the order of REGIONS.
Regions = tuple[Region, Region]

# The models know two sides and no regions. Results are named for the regions as they are written.
Side = Literal["first", "second"]
SIDES: tuple[Side, Side] = ("first", "second")
OTHER_SIDE: dict[Side, Side] = {"first": "second", "second": "first"}


def region_names(regions: Regions) -> dict[Side, str]:
    return {side: region.name for side, region in zip(SIDES, regions, strict=True)}


def pair_columns(regions: Regions) -> tuple[str, str]:
    """The header of a list of pairs."""
    return regions[0].name, regions[1].name


def region_column(column: str, regions: Regions) -> str:
    """The public name of a column: `first_count` is `cn_count` if the first region is cn."""
    side, underscore, rest = column.partition("_")
    return regions[SIDES.index(side)].name + underscore + rest if side in SIDES else column
