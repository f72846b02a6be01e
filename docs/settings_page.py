"""Rewrite the tables of settings.md from the settings' own descriptions: run this file."""

import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ciqiao import Settings
from ciqiao.settings.search import Provider

PAGE = Path(__file__).with_name("settings.md")
MARK = "<!-- The rest is written by docs/settings_page.py. -->\n"
LONGEST_DEFAULT = 4


def page() -> str:
    introduction = PAGE.read_text("utf-8").partition(MARK)[0]
    sections = {name: type(section) for name, section in Settings()}
    tables = [_table(name, section, f"{name}.") for name, section in sections.items()]
    return introduction + MARK + "".join([*tables, _table("search.providers.NAME", Provider, "")])


def _table(title: str, section: type[BaseModel], prefix: str) -> str:
    rows = "".join(
        f"| `{prefix}{name}` | {_default(field)} | {_meaning(field)} |\n"
        for name, field in section.model_fields.items()
    )
    head = "| setting | default | meaning |\n|---|---|---|"
    return f"\n## {title}\n\n{_one_line(section.__doc__)}\n\n{head}\n{rows}"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value in (None, (), {}, ""):
        return ""
    if isinstance(value, tuple) and len(value) > LONGEST_DEFAULT:
        return f"{len(value)}, such as `{value[0]}`"
    return f"`{value}`" if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _meaning(field: FieldInfo) -> str:
    choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
    return _one_line(field.description) + (f" Choose from {choices}." if choices else "")


def _choices(annotation: object) -> list[object]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _one_line(text: str | None) -> str:
    if not text:
        raise ValueError("every setting and section needs a docstring")
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
