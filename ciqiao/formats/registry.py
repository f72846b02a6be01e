"""The formats, and how a file's name and first characters tell which one it has."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ciqiao.errors import InputError
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.encodings.unpacking import format_suffix
from ciqiao.formats.pieces import Found, Source

if TYPE_CHECKING:
    from ciqiao.formats.archives import Package


@dataclass(frozen=True)
class Format:
    """Its module has `scan`, or if it is only read, `passages`. Records have both: see there."""

    name: str
    module_name: str
    suffixes: str = ""
    has_fields: bool = False  # its `scan` takes the text field
    # Whether the languages in one file are translations of each other, as a page's are not.
    is_parallel: bool = False
    # Whether a file always says its languages, so that a wrong one is a mistake.
    is_tagged: bool = False
    converts: bool = True

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__package__}.{self.module_name}")

    def scan(self, source: "Source | Package", named: str | None = None) -> Iterator[Found]:
        return self.module.scan(source, named) if self.has_fields else self.module.scan(source)

    def skeleton(self, source: "Source | Package") -> Iterator[object]:
        yield from self.module.skeleton(source)


def _records(name: str, module_name: str, suffixes: str) -> Format:
    return Format(name, module_name, suffixes, has_fields=True, is_parallel=True)


def _translations(name: str, module_name: str, suffixes: str, *, converts: bool = True) -> Format:
    return Format(name, module_name, suffixes, is_parallel=True, is_tagged=True, converts=converts)


FORMATS = (
    PLAIN := Format("text", "plain", ".txt .text"),
    MARKDOWN := Format("Markdown", "markdown", ".md .markdown .mdx"),
    HTML := Format("HTML", "html", ".html .htm .xhtml"),
    XML := Format("XML", "generic_xml", ".xml"),
    _records("CSV", "delimited", ".csv .tsv .tab"),
    JSON := _records("JSON", "json", ".json .jsonc"),
    JSON_LINES := _records("JSON Lines", "json_lines", ".jsonl .ndjson"),
    _records("YAML", "yaml", ".yaml .yml"),
    PO := Format("gettext", "po", ".po .pot"),
    XLIFF := _translations("XLIFF", "xliff", ".xlf .xliff .sdlxliff .mqxliff .mxliff"),
    Format("Java properties", "properties", ".properties"),
    ANDROID := Format("Android resources", "android"),
    APPLE := Format("Apple strings", "apple_strings", ".strings .stringsdict"),
    _translations("Xcode string catalogue", "xcstrings", ".xcstrings"),
    ARB := Format("ARB", "arb", ".arb"),
    RESX := Format("RESX", "resx", ".resx .resw"),
    QT := _translations("Qt TS", "qt", ""),
    Format("Fluent", "fluent", ".ftl"),
    SUBTITLES := Format("subtitles", "subtitles", ".srt .vtt"),
    ASS := Format("SubStation Alpha", "ass", ".ass .ssa"),
    DOCX := Format("Word", "docx", ".docx .docm .dotx"),
    XLSX := _records("Excel", "xlsx", ".xlsx .xlsm"),
    EPUB := Format("EPUB", "epub", ".epub"),
    TMX := _translations("TMX", "tmx", ".tmx", converts=False),
    MO := Format("compiled gettext", "mo", ".mo", converts=False),
    PARQUET := Format("Parquet", "", ".parquet", is_parallel=True, converts=False),
    PDF := Format("PDF", "pdf", ".pdf", converts=False),
    ZIP := Format("zip", "archives", ".zip", converts=False),
)
PACKAGES = (DOCX, XLSX, EPUB)
_BINARY = (*PACKAGES, MO, PARQUET, PDF, ZIP)
_BY_SUFFIX = {suffix: form for form in FORMATS for suffix in form.suffixes.split()}
_MARKS = {b"\xde\x12\x04\x95": MO, b"\x95\x04\x12\xde": MO, b"PAR1\x15": PARQUET, b"%PDF-": PDF}
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

_SAVE_AS = {
    suffix: instead
    for instead, suffixes in {
        ".docx": ".doc .rtf .odt .pages .wps",
        ".xlsx": ".xls .xlsb .ods .numbers .et",
        "PDF or text": ".ppt .pptx .odp",
        ".epub": ".mobi .azw .azw3",
        ".zip": ".7z .rar .tar .tgz",
        "a .ts file": ".qm",
        ".tmx": ".sdltm",
    }.items()
    for suffix in suffixes.split()
}
_INSTEAD_OF_CONVERTING = {
    TMX: "Save it as XLIFF.",
    MO: "Use its .po file.",
    PARQUET: "Save it as JSON Lines.",
    PDF: "Save it as .docx.",
    ZIP: "Unpack it first.",
}

_XML_ROOT = re.compile(
    r'(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[(?:"[^"]*+"|[^\]])*+\]\s*)?>)*+'
    r"<(?:\w+:)?([\w.-]+)",
    re.DOTALL,
)
_BY_ROOT = {"xliff": XLIFF, "tmx": TMX, "resources": ANDROID, "TS": QT, "plist": APPLE}
# Dumps often have no suffix, or only .txt.
_OPENINGS = {
    HTML: re.compile(r"\s*<(!doctype html|html[\s>]|doc id=)", re.IGNORECASE),
    XML: re.compile(r"\s*<\?xml "),
    SUBTITLES: re.compile(r"WEBVTT\b|\s*\d+ *\r?\n\d\d:\d\d:\d\d[,.]\d+ *-->"),
    ASS: re.compile(r"\s*\[Script Info\]"),
}


def binary_format(path: Path, head: bytes) -> Format | None:
    """None for what may be text. Raises BinaryFileError for a format that is not supported."""
    suffix = format_suffix(path)
    named = _BY_SUFFIX.get(suffix)
    if form := next((form for mark, form in _MARKS.items() if head.startswith(mark)), None):
        return form
    if head.startswith(b"{\\rtf"):
        suffix = ".rtf"
    if suffix in _SAVE_AS and not _looks_like_text(head, suffix):
        raise BinaryFileError(path, f"{suffix} is not supported. Save it as {_SAVE_AS[suffix]}.")
    if head.startswith(_ZIP_MARKS):
        if named in PACKAGES:
            return named
        # Many programs keep their own files as zip archives, under other suffixes.
        return ZIP if suffix in (".zip", "") else None
    if head.startswith(_OLD_OFFICE_MARK) and named in PACKAGES:
        reason = f"has a password, or is in an old format. Save it as {suffix} without a password."
        raise BinaryFileError(path, reason)
    if head.startswith(b"bplist"):
        raise BinaryFileError(path, "a binary property list. Use `plutil -convert xml1` on it.")
    return None


def _looks_like_text(head: bytes, suffix: str) -> bool:
    """Web applications export tables and pages under the names of Office's old formats."""
    return suffix in (".xls", ".doc") and not head.startswith((_OLD_OFFICE_MARK, *_ZIP_MARKS))


def text_format(path: Path, opening: str) -> Format:
    if not opening.strip():
        return PLAIN
    form = _BY_SUFFIX.get(format_suffix(path), PLAIN)
    if form in (PLAIN, HTML, XML) and (root := _XML_ROOT.match(opening, 0, 100_000)):
        if root[1] == "root" and "<resheader" in opening:
            return RESX
        if root[1] in _BY_ROOT:
            return _BY_ROOT[root[1]]
        if root[1] in ("html", "svg") and (form is XML or opening.startswith("<?xml")):
            return HTML
    if form is JSON_LINES and re.match(r"\s*\[\r?\n", opening):
        return JSON
    if form in (PLAIN, JSON):
        first, _, rest = opening.lstrip().partition("\n")
        if (form is PLAIN or rest.strip()) and _is_json_object(first):
            return JSON_LINES
    if form is JSON and '"@@locale"' in opening[:200]:
        return ARB
    if form is PLAIN or form in _BINARY:
        return next((form for form, mark in _OPENINGS.items() if mark.match(opening)), PLAIN)
    return form


def _is_json_object(line: str) -> bool:
    try:
        return line.startswith("{") and bool(json.loads(line, strict=False))
    except (ValueError, RecursionError):
        return False


def named_path(name: str) -> Path:
    """A file's name as it is, or one that stands for a format: `markdown`, `PO`, `.json`."""
    wanted = name.lower()
    for form in FORMATS:
        names = (form.name.lower(), form.module_name, *form.suffixes.split())
        if wanted in names or f".{wanted}" in names:
            suffix = f".{wanted.lstrip('.')}"
            usual = (form.suffixes or ".xml").split()[0]
            return Path("text" + (suffix if suffix in names else usual))
    if "." not in name and "/" not in name:
        known = ", ".join(f.name for f in FORMATS if f.converts and f not in PACKAGES)
        raise InputError(f"{name}: no such format. Give a file's name, or one of: {known}.")
    return Path(name)


def check_is_text(path: Path) -> None:
    if (form := _BY_SUFFIX.get(format_suffix(path))) and form in _BINARY:
        raise BinaryFileError(path, f"{form.name} is not text, so it must be read from a file.")


def check_converts(path: Path, form: Format) -> None:
    if not form.converts:
        reason = f"{form.name} can be read as a corpus, but not checked or converted."
        raise BinaryFileError(path, f"{reason} {_INSTEAD_OF_CONVERTING[form]}")


def is_known(path: Path) -> bool:
    """Whether a file in a folder is a document by its name, and not, say, a program's code."""
    suffix = format_suffix(path)
    if suffix != ".ts":
        return suffix in _BY_SUFFIX or suffix in _SAVE_AS
    # Qt's translations share their suffix with TypeScript.
    try:
        with path.open("rb") as file:
            return b"<TS" in file.read(1000).replace(b"\0", b"")
    except OSError:
        return True
