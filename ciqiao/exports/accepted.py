"""The words and abbreviations that a workspace's jobs accepted."""

from ciqiao.exports.contents import Pair, Request, Row
from ciqiao.workspace.results import result_rows


def accepted_words(request: Request) -> list[str]:
    return [row["word"] for row in _accepted(request, "words.tsv")]


def accepted_abbreviations(request: Request) -> list[Pair]:
    return [(row["abbr"], row["full"]) for row in _accepted(request, "abbreviations.tsv")]


def _accepted(request: Request, name: str) -> list[Row]:
    if request.only_known:
        return []
    return [row for row in result_rows(request.workspace, name) if row.get("accepted") == "true"]
