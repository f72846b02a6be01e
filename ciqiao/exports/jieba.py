"""Terms as a user dictionary for jieba."""

import re
from itertools import chain

from ciqiao.exports.accepted import accepted_words
from ciqiao.exports.contents import Contents, Request, left_out, text_lines

# jieba splits text at any other character before it looks at a dictionary.
_UNBROKEN = re.compile(r"[\u4e00-\u9fd5a-zA-Z0-9+#&._%-]+")


def jieba_files(request: Request) -> Contents:
    """With no count given, jieba works out the least that keeps each word whole."""
    terms = dict.fromkeys(chain(*request.terms, accepted_words(request)))
    if not terms:
        return Contents()
    whole = list(filter(_UNBROKEN.fullmatch, terms))
    broken = [term for term in terms if not _UNBROKEN.fullmatch(term)]
    remarks = left_out("jieba.txt", broken, "term", "that jieba cannot keep whole")
    return Contents({"jieba.txt": text_lines(whole)}, remarks)
