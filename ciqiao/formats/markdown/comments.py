"""The comments in fenced code, as the lexer of its language finds them."""

import re
from collections.abc import Iterator

from ciqiao.formats.pieces import has_han
from ciqiao.formats.placeholders import Span

_LANGUAGE = re.compile(r"[{.]*([\w+#-]*)")
_LINE = re.compile(r"[^\r\n]+")
# Pygments lacks these names, or takes a comment in a session for its output.
_READ_AS = {"jsonc": "json5", "console": "bash", "shell-session": "bash", "env": "bash"}
_READ_AS |= {"yml": "yaml", "conf": "bash", "svelte": "html", "mjs": "js", "cjs": "js"}


def comment_spans(code: str, info: str) -> Iterator[Span]:
    """Line by line. Code that names no known language has none."""
    if not has_han(code) or not (language := _LANGUAGE.match(info.lower())):
        return
    from pygments.lexers import find_lexer_class_by_name
    from pygments.token import Comment, String
    from pygments.util import ClassNotFound

    try:
        lexer = find_lexer_class_by_name(_READ_AS.get(language[1], language[1]))()
    except ClassNotFound:
        return
    start = 0
    # Lexers that hand a part to another count its offsets anew, so lengths are added up.
    for _, kind, text in lexer.get_tokens_unprocessed(code.replace("\r\n", " \n") + "\n"):
        is_directive = kind in (Comment.Preproc, Comment.PreprocFile, Comment.Hashbang)
        if (kind in Comment and not is_directive) or kind in String.Doc:
            for line in _LINE.finditer(code, start, start + len(text)):
                if has_han(line[0]) and line[0] in text:
                    yield line.span()
        start += len(text)
