"""The forms in which `check` lists its findings. Each yields the lines to print."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import get_args
from urllib.parse import quote

from ciqiao.cli.changes import located
from ciqiao.cli.output import one_line
from ciqiao.localise.check.findings import Finding
from ciqiao.localise.check.messages import Messages
from ciqiao.runtime.disk import real_path
from ciqiao.settings.check import Kind

SARIF_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"


def text(findings: Iterable[Finding], messages: Messages) -> Iterator[str]:
    for each in findings:
        label = f"[{messages.phrase(each.severity)}, {each.kind}]"
        yield one_line(f"{located(each.path, each.change)}: {messages.of(each)} {label}")


def json_array(findings: Iterable[Finding], messages: Messages) -> Iterator[str]:
    held = None
    for each in findings:
        yield f" {held}," if held else "["
        fields = {"file": str(each.path), **asdict(each.change)}
        fields |= dict(kind=each.kind, severity=each.severity, message=messages.of(each))
        fields |= dict(end_line=each.end.line, end_column=each.end.column)
        held = _json(fields | ({"counts": dict(each.counts)} if each.counts else {}))
    yield f" {held}\n]" if held else "[]"


def github(findings: Iterable[Finding], messages: Messages) -> Iterator[str]:
    """Workflow commands, which GitHub Actions shows beside a pull request's lines."""
    root = os.environ.get("GITHUB_WORKSPACE")
    for each in findings:
        change = each.change
        values: dict[str, object] = {"file": _from(root, each.path).as_posix()}
        if not change.part:
            values |= dict(line=change.line, endLine=each.end.line)
            if change.line == each.end.line:
                values |= dict(col=change.column, endColumn=each.end.column - 1)
        values["title"] = f"ciqiao ({each.kind})"
        properties = ",".join(f"{k}=" + _escaped(str(v), "%\r\n:,") for k, v in values.items())
        message = _escaped(_with_part(each, messages), "%\r\n")
        yield one_line(f"::{'error' if each.is_error else 'notice'} {properties}::{message}")


def _escaped(value: str, signs: str) -> str:
    return value.translate({ord(sign): f"%{ord(sign):02X}" for sign in signs})


def sarif(findings: Iterable[Finding], messages: Messages) -> Iterator[str]:
    rules = [
        {"id": kind, "shortDescription": {"text": messages.phrase(f"{kind} rule")}}
        for kind in get_args(Kind)
    ]
    run = {
        "tool": {"driver": {"name": "ciqiao", "rules": rules}},
        "language": messages.language.replace("en", "en-US"),
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(each, messages) for each in findings],
    }
    yield _json({"$schema": SARIF_SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1)


def _sarif_result(finding: Finding, messages: Messages) -> dict[str, object]:
    change, end = finding.change, finding.end
    path = _from(os.environ.get("GITHUB_WORKSPACE"), finding.path)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    region = dict(
        startLine=change.line, startColumn=change.column, endLine=end.line, endColumn=end.column
    )
    # Lines that count within a cell or a paragraph are not the file's.
    place = {
        "artifactLocation": {"uri": uri},
        "region": {"startLine": 1} if change.part else region,
    }
    return {
        "ruleId": finding.kind,
        "level": finding.severity,
        "message": {"text": _with_part(finding, messages)},
        "locations": [{"physicalLocation": place}],
        "partialFingerprints": {"ciqiao/v1": finding.fingerprint},
        "properties": {"word": change.word, "replacement": change.replacement},
    }


def _with_part(finding: Finding, messages: Messages) -> str:
    return ": ".join(filter(None, (finding.change.part, messages.of(finding))))


def _from(root: str | None, path: Path) -> Path:
    """Annotations name files from the top of the repository, wherever the step ran."""
    real = real_path(path)
    folders = (real_path(Path(folder)) for folder in filter(None, (root, ".")))
    return next((real.relative_to(each) for each in folders if real.is_relative_to(each)), real)


def _json(value: object, indent: int | None = None) -> str:
    return json.dumps(value, ensure_ascii=False, indent=indent)


REPORTERS: dict[str, Callable[[Iterable[Finding], Messages], Iterator[str]]] = {
    "text": text,
    "json": json_array,
    "github": github,
    "sarif": sarif,
}
