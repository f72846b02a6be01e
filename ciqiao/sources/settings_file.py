"""Settings from a TOML file and from overrides."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from ciqiao.errors import InputError
from ciqiao.settings import Settings
from ciqiao.sources.decoding import read_text


def load_settings(
    file: str | Path | None = None, overrides: Mapping[str, object] | None = None
) -> Settings:
    """Read a TOML file, then apply overrides such as `{"align.model": "em"}`."""
    values = _read_toml(Path(file)) if file else {}
    overrides = overrides or {}
    for name, value in overrides.items():
        *sections, key = name.split(".")
        table = values
        for section in sections:
            if not isinstance(table.get(section), dict):
                table[section] = {}
            table = table[section]
        table[key] = value
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        name = ".".join(map(str, problem["loc"]))
        cause = "no such setting" if problem["type"] == "extra_forbidden" else problem["msg"]
        origin = f"{file}: " if file and name not in overrides else ""
        raise InputError(f"{origin}setting {name}: {cause}") from None


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        values = tomllib.loads(read_text(file))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: not valid TOML: {error}") from None
    # A path in the file is relative to the file, wherever the job is started.
    for section, defaults in Settings():
        table = values.get(section)
        for key, field in type(defaults).model_fields.items():
            is_path = Path in get_args(field.annotation)
            if is_path and isinstance(table, dict) and isinstance(table.get(key), str):
                table[key] = file.parent / Path(table[key]).expanduser()
    return values
