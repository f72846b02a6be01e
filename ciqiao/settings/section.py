"""The base of every group of settings."""

import os
from pathlib import Path

from pydantic import BaseModel, ConfigDict, field_validator


class Section(BaseModel):
    """Immutable, and strict about misspelt names. A field's docstring is its help text."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        # A refused value may hold a search service's key.
        hide_input_in_errors=True,
    )

    @field_validator("*")
    @classmethod
    def _usable_path(cls, value: object) -> object:
        if not isinstance(value, Path):
            return value
        if "\0" in str(value):
            raise ValueError(f"{str(value)!r} is no file's name")
        return Path(os.path.expanduser(value))  # noqa: PTH111 (pathlib raises on ~$terms.xlsx)
