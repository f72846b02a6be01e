"""How the models of the 2007 and 2009 papers count and match windows."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from ciqiao.settings.section import Section

Unit = Literal["word", "characters"]
Reading = Literal["working", "literal"]


class PapersSettings(Section):
    """How the models of the 2007 and 2009 papers count and match windows."""

    left_match: Unit = "word"
    """Whether left neighbours match as whole words or by their shared characters."""
    right_match: Unit = "word"
    """Whether right neighbours match as whole words or by their shared characters."""
    either_order: bool = False
    """Let a left neighbour match a right one too, as both papers do."""
    counting: Literal["types", "tokens"] = "types"
    """Count each distinct window once (types), or as often as it occurs (tokens)."""
    discount: bool = True
    """Count a match for less the commoner its neighbour is. The papers count all alike."""
    min_window_count: int = Field(default=1, ge=1)
    """How often a window must occur to be used. The 2009 paper has 2."""
    stop_words: Path | None = None
    """A list of words that never match as neighbours."""
    reading: Reading = "working"
    """The EM in the reading that works, or with its equations taken literally."""
    mined_terms: int = Field(default=2500, ge=1)
    """With no term lists, how many of each side's commonest regional words are paired."""
    max_matches: int = Field(default=20_000_000, ge=1)
    """The most rows in a join of the two sides. Beyond it, the commonest contexts are left out."""
