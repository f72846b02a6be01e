"""How terms are paired."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from ciqiao.settings.section import Section

Model = Literal["weighted", "em", "exact"]
Assignment = Literal["optimal", "s2t", "t2s", "s2t+t2s"]


class AlignSettings(Section):
    """How terms are paired."""

    model: Model = "weighted"
    """The default model, the EM of the 2009 paper, or the exact matching of the 2007 paper."""
    assignment: Assignment = "optimal"
    """How listed terms are paired one to one: optimally, or in one of the papers' greedy orders."""
    iterations: int = Field(default=4, ge=1, le=100)
    """The most iterations of the default model, or of the EM."""
    occurrences: int = Field(default=1000, ge=1)
    """How many occurrences of a term are sampled. In a huge corpus, unlisted terms get fewer."""
    min_count: int = Field(default=5, ge=1)
    """How often a word must occur on its side to be a candidate. Listed terms always are."""
    max_terms: int = Field(default=40_000, ge=1)
    """The most candidates on a side, commonest first. Time grows with its square."""
    min_confidence: float = Field(default=0.2, ge=0, le=1)
    """The confidence at which a mined list ends."""
    learn_words: bool = True
    """Learn the corpora's own words before pairing them."""
    translations: Literal["auto", "yes", "no"] = "auto"
    """Whether the sides translate each other, so that their words are aligned string by string."""
    known: Path | None = None
    """Pairs that you trust. They anchor contexts and are marked apart from new finds."""
    rejected: Path | None = None
    """Pairs to keep out of the results."""
    gold: Path | None = None
    """Right answers to evaluate the results against. They never affect the results."""
    encoder: str | None = Field(default=None, min_length=1)
    """A pretrained encoder that reranks the pairs: a folder, or its name at Hugging Face."""

    @field_validator("translations", mode="before")
    @classmethod
    def _as_answer(cls, value: object) -> object:
        return ("yes" if value else "no") if isinstance(value, bool) else value

    @model_validator(mode="after")
    def _encoder_has_scores(self) -> Self:
        if self.encoder and self.model != "weighted":
            raise ValueError(f"an encoder reranks the weighted model, and not {self.model}")
        return self
