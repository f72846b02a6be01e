"""Reading back the result files."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

from ciqiao.workspace.folder import Workspace


def result_rows(workspace: Workspace, name: str) -> Iterator[dict[str, str]]:
    """The rows of a result file such as words.tsv, if the workspace has it."""
    if (path := workspace.root / name).is_file():
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            yield from csv.DictReader(file, delimiter="\t", restval="")


def rows_naming(
    workspace: Workspace, name: str, columns: Sequence[str], terms: Iterable[str]
) -> list[dict[str, str]]:
    """The rows of a result file that have one of the terms in one of the columns.

    Only lines that hold a term are parsed, since words.tsv can run to millions.
    """
    path, terms = workspace.root / name, set(terms)
    if not path.is_file():
        return []
    body = path.read_bytes()
    cells = (re.escape(term.encode()) + b"\t" for term in terms)
    starts = {body.rfind(b"\n", 0, at.start()) + 1 for c in cells for at in re.finditer(c, body)}
    lines = [body[start : body.find(b"\n", start)] for start in sorted({0, *starts})]
    rows = csv.DictReader((line.decode("utf-8-sig", "replace") for line in lines), delimiter="\t")
    return [row for row in rows if any(row.get(column) in terms for column in columns)]
