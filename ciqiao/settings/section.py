"""The base of every group of settings."""

import os
from pathlib import Path

from pydantic import BaseModel, ConfigDict, field_validator


class Section(BaseModel):
    """Immutable, and strict about misspelt names. A field's docstring is its help text."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False
    )

    @field_validator("*")
    @classmethod
    def _with_home_expanded(cls, value: object) -> object:
        # pathlib's own expanduser raises on a name such as ~$terms.xlsx.
        return Path(os.path.expanduser(value)) if isinstance(value, Path) else value  # noqa: PTH111
