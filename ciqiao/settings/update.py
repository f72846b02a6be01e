"""How a translation is kept up to date."""

from pathlib import Path

from ciqiao.settings.section import Section


class UpdateSettings(Section):
    """How a translation is kept up to date."""

    marks: bool = True
    """Mark what was filled in as unreviewed, in the formats that have such a mark."""
    learn: bool = True
    """Learn the project's terms from the entries that people wrote."""
    record: Path | None = None
    """The record of what was filled in. By default `ciqiao.lock`, at the top of the project."""
