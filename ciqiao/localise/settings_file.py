"""Settings from a TOML file and from overrides."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings

# The parser's memory grows with the square of a dotted key's parts.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_has_deep_key = re.compile(
    rf"(?:^|[\[{{,])(?:{_KEY_PART}){{{limits.DEEPEST_NESTING}}}", re.MULTILINE
).search


def load_settings(
    file: str | Path | None = None, overrides: Mapping[str, object] | None = None
) -> Settings:
    """Read a TOML file, then apply overrides such as `{"align.model": "em"}`."""
    values = _read_toml(user_path(file)) if file else {}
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
        is_unknown = problem["type"] == "extra_forbidden"
        cause = _no_such(name) if is_unknown else problem["msg"].removeprefix("Value error, ")
        origin = f"{file}: " if file and name not in overrides else ""
        raise InputError(f"{origin}setting {name}: {cause}") from None


def parse_toml(text: str, origin: str | Path) -> dict[str, Any]:
    too_deep = InputError(f"{origin}: nested more than {limits.DEEPEST_NESTING} levels deep")
    if _has_deep_key(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(f"{origin}: not valid TOML: {error}") from None


def _no_such(name: str) -> str:
    names = [f"{section}.{key}" for section, defaults in Settings() for key, _ in defaults]
    # A setting is often right but for its section.
    close = [known for known in names if known.split(".")[-1] == name.split(".")[-1]]
    close = close or difflib.get_close_matches(name[:100], names, 1, cutoff=0.8)
    return "no such setting" + (f". Did you mean {' or '.join(close)}?" if close else "")


def _read_toml(file: Path) -> dict[str, Any]:
    blocks = gathered(file, byte_blocks(file), limits.LARGEST_SETTINGS_FILE)
    values = parse_toml("".join(decode_blocks(file, blocks, None)), file)
    # A path in the file is relative to the file, wherever the job is started.
    for section, defaults in Settings():
        table = values.get(section)
        for key, field in type(defaults).model_fields.items():
            is_path = Path in (field.annotation, *get_args(field.annotation))
            if is_path and isinstance(table, dict) and isinstance(table.get(key), str):
                table[key] = file.parent / user_path(table[key])
    return values
