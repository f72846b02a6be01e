"""How text is converted and checked."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from ciqiao.regions import RegionName
from ciqiao.settings.section import Section

FieldName = Literal["software", "technical", "news", "everyday", "law"]


class ConvertSettings(Section):
    """How text is converted and checked."""

    min_confidence: float = Field(default=0.78, ge=0, le=1)
    """The confidence that a change of a word needs. Lower is bolder, higher more cautious."""
    opencc_phrases: bool = True
    """Judge OpenCC's regional phrases beside the mined pairs. A model file keeps its own choice."""
    quotes: bool = False
    """Also change quotation marks to the target region's."""
    code_comments: bool = False
    """Also take the comments in fenced code as text."""
    layers: tuple[Path, ...] = ()
    """More workspaces or model files, the last on top."""
    builtin: bool = True
    """Put the built-in model's words beneath the others."""
    source: RegionName | None = None
    """The region whose wording the text has. By default it is told from the text."""
    field: FieldName | None = None
    """What the text is about. By default it is told from each sentence and its file."""
    forms: str = ""
    """Characters to write in place of their usual variants, such as 臺 for 台 or 裏 for 裡."""
    export_memory: bool = False
    """Let an exported model file hold the whole strings of the translations that were mined."""
    known: Path | None = None
    """Pairs that always apply."""
    rejected: Path | None = None
    """Pairs that never apply."""
    protected: Path | None = None
    """Terms to leave alone, such as names of products."""
