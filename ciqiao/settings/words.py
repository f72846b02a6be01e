"""How new words are learned."""

from typing import Literal

from pydantic import Field, field_validator

from ciqiao.settings.section import Section

Validation = Literal["ranker", "thresholds"]


class WordsSettings(Section):
    """How new words are learned."""

    validation: Validation = "ranker"
    """Judge candidates by a ranker learned from the dictionary, or by the paper's thresholds."""
    min_count: int = Field(default=5, ge=2)
    """How often a string must occur to be a candidate."""
    max_length: int = Field(default=12, ge=2, le=32)
    """The most characters in a candidate."""
    max_candidates: int = Field(default=400_000, ge=1)
    """The most candidates, which bounds time and memory. The commonest are kept."""
    max_rejected: int = Field(default=10_000, ge=0)
    """How many of a corpus's rejected candidates words.tsv lists, the best first."""
    min_score: float = Field(default=0.5, gt=0, le=1)
    """The score at which a candidate enters the learned dictionary."""
    min_cohesion: float = Field(default=5.0, allow_inf_nan=False)
    """The mutual information, in nats, below which a candidate counts as over-combined."""
    min_entropy: float = Field(default=0.7, ge=0)
    """The context entropy, in nats, below which a candidate counts as over-segmented."""
    density_range: tuple[float, float] = (0.8, 1.2)
    """The segment density of a normal sentence, relative to the corpus's: r1 and r2."""
    inner_iterations: int = Field(default=0, ge=0, le=100)
    """The most EM-CLS and Viterbi-C/S iterations before each validation. 0 skips them."""
    outer_iterations: int = Field(default=5, ge=1, le=100)
    """The most rounds of generation and validation."""
    patterns: tuple[str, ...] = (
        "《{}》",
        "“{}”",
        "‘{}’",
        "所谓{}",
        "所谓的{}",
        "称为{}",
        "称之为{}",
        "简称{}",
        "名为{}",
        "叫做{}",
    )
    """Contexts that mark a concept word, which stands at {}. Either script matches both."""

    @field_validator("density_range")
    @classmethod
    def _ordered(cls, bounds: tuple[float, float]) -> tuple[float, float]:
        if not 0 <= bounds[0] < bounds[1]:
            raise ValueError("give r1 and r2 with 0 <= r1 < r2")
        return bounds

    @field_validator("patterns")
    @classmethod
    def _with_a_gap(cls, patterns: tuple[str, ...]) -> tuple[str, ...]:
        for pattern in patterns:
            if pattern.count("{}") != 1 or pattern == "{}":
                raise ValueError(f"{pattern} must hold one {{}} and some text beside it")
        return patterns
