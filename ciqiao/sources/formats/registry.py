"""The formats, and how a file's name and first characters tell which one it has."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from ciqiao.sources.unpacking import format_suffix


@dataclass(frozen=True)
class Format:
    name: str
    module_name: str
    suffixes: str = ""

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__package__}.{self.module_name}")


PLAIN = Format("text", "plain", ".txt .text")
FORMATS = (
    PLAIN,
    Format("gettext", "po", ".po .pot"),
    Format("Java properties", "properties", ".properties"),
)


def text_format(path: Path, opening: str) -> Format:
    suffix = format_suffix(path)
    return next((form for form in FORMATS if suffix in form.suffixes.split()), PLAIN)
