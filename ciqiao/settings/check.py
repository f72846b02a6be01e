"""What `check` and the language server report."""

from pathlib import Path
from typing import Literal

from ciqiao.settings.section import Section

Kind = Literal["word", "script", "form", "glossary", "inconsistent", "quotes"]
Language = Literal["auto", "en", "zh-CN", "zh-TW", "zh-HK"]


class CheckSettings(Section):
    """What `check` and the language server report."""

    disable: tuple[Kind, ...] = ()
    """Kinds of finding to leave out."""
    notes: bool = True
    """Report notes as well as errors."""
    baseline: Path | None = None
    """A record of findings to hide, as `--write-baseline` writes it."""
    language: Language = "auto"
    """The language of the findings. `auto` follows the locale."""
