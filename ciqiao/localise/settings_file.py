"""Settings from a TOML file and from overrides."""

import difflib
import re
import tomllib
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from ciqiao.errors import InputError
from ciqiao.formats import limits
from ciqiao.formats.encodings.decoding import decode_blocks
from ciqiao.formats.encodings.unpacking import byte_blocks, gathered
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.settings.project import ProjectSettings
from ciqiao.settings.section import Section

S = TypeVar("S", bound=Section)

PROJECT, PYPROJECT = "project", "pyproject.toml"

# The parser's memory grows with the square of a dotted key's parts.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_has_deep_key = re.compile(
    rf"(?:^|[\[{{,])(?:{_KEY_PART}){{{limits.DEEPEST_NESTING}}}", re.MULTILINE
).search


def load_settings(
    file: str | Path | None = None, overrides: Mapping[str, object] | None = None
) -> Settings:
    """Read a TOML file, then apply overrides such as `{"align.model": "em"}`."""
    values = read_tables(user_path(file)) if file else {}
    values.pop(PROJECT, None)
    overrides = overrides or {}
    for name, value in overrides.items():
        *sections, key = name.split(".")
        table = values
        for section in sections:
            if not isinstance(table.get(section), dict):
                table[section] = {}
            table = table[section]
        table[key] = value
    return validated(Settings, values, file, overrides)


def validated(
    kind: type[S], values: object, file: str | Path | None, overrides: Container[str] = ()
) -> S:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        name = ".".join(map(str, [PROJECT] * (kind is ProjectSettings) + [*problem["loc"]]))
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
    sections = [*Settings(), (PROJECT, ProjectSettings())]
    names = [f"{section}.{key}" for section, defaults in sections for key, _ in defaults]
    # A setting is often right but for its section.
    close = [e for e in names if e.split(".")[-1] == name.split(".")[-1] or e == f"{name}s"]
    close = close or difflib.get_close_matches(name[:100], names, 1, cutoff=0.8)
    return "no such setting" + (f". Did you mean {' or '.join(close)}?" if close else "")


def read_toml(file: Path) -> dict[str, Any]:
    blocks = gathered(file, byte_blocks(file), limits.LARGEST_SETTINGS_FILE)
    return parse_toml("".join(decode_blocks(file, blocks, None)), file)


def read_tables(file: Path) -> dict[str, Any]:
    """A file's settings, which in `pyproject.toml` are under `[tool.ciqiao]`."""
    values = read_toml(file)
    if file.name == PYPROJECT and isinstance(values.get("tool"), dict):
        values = values["tool"].get("ciqiao", {})
        if not isinstance(values, dict):
            raise InputError(f"{file}: tool.ciqiao must be a table")

    def placed(name: object) -> object:
        return file.parent / user_path(name) if isinstance(name, str) else name

    # A path in the file is relative to the file, wherever the job is started.
    for section, defaults in Settings():
        table = values.get(section)
        for key, field in type(defaults).model_fields.items():
            is_path = Path in (field.annotation, *get_args(field.annotation))
            if is_path and isinstance(table, dict) and key in table:
                value = table[key]
                table[key] = list(map(placed, value)) if isinstance(value, list) else placed(value)
    return values
