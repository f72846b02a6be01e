"""The words and abbreviations that a workspace's jobs accepted."""

from ciqiao.abbreviations import stored as abbreviations
from ciqiao.exports.contents import Pair, Request
from ciqiao.words import stored as words


def accepted_words(request: Request) -> list[str]:
    return [] if request.only_known else words.accepted_words(request.workspace)


def accepted_abbreviations(request: Request) -> list[Pair]:
    return [] if request.only_known else abbreviations.accepted_abbreviations(request.workspace)
