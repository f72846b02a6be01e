"""How text is converted and checked."""

from pathlib import Path

from pydantic import Field

from ciqiao.settings.section import Section


class ConvertSettings(Section):
    """How text is converted and checked."""

    min_confidence: float = Field(default=0.5, ge=0, le=1)
    """The confidence that a change of a word needs. Lower is bolder, higher more cautious."""
    opencc_phrases: bool = True
    """Judge OpenCC's regional phrases beside the mined pairs. A model file keeps its own choice."""
    quotes: bool = False
    """Also change quotation marks to the target region's."""
    known: Path | None = None
    """Pairs that always apply."""
    rejected: Path | None = None
    """Pairs that never apply."""
    protected: Path | None = None
    """Terms to leave alone, such as names of products."""
