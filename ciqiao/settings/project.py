"""Which of a project's files translate which. No job takes these, so `Settings` lacks them."""

from pydantic import Field, field_validator

from ciqiao.regions import REGIONS, RegionName
from ciqiao.settings.section import Section

SOURCE = "source"


class ProjectSettings(Section):
    """Which of a project's files translate which."""

    to: tuple[RegionName, ...] = Field(default=("tw",), min_length=1)
    """The regions that the project is translated for."""
    sources: tuple[str | dict[str, str], ...] = ()
    """Files, folders or globs. A table names targets too: `{source = "docs", tw = "tw"}`."""
    exclude: tuple[str, ...] = ()
    """What to leave out, written as in `.gitignore`."""

    @field_validator("to", "sources", "exclude", mode="before")
    @classmethod
    def _one_is_a_list(cls, value: object) -> object:
        return [value] if isinstance(value, str | dict) else value

    @field_validator("sources")
    @classmethod
    def _name_files(cls, sources: tuple[str | dict[str, str], ...]) -> object:
        for each in sources:
            table = {SOURCE: each} if isinstance(each, str) else each
            if SOURCE not in table or table.keys() - {SOURCE, *REGIONS}:
                raise ValueError(f"a table has {SOURCE}, and a target for {' or '.join(REGIONS)}")
            for name in table.values():
                if not name.strip() or "\0" in name:
                    raise ValueError(f"{name!r} is no file's name")
        return sources
