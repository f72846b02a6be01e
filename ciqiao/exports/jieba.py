"""Terms as a user dictionary for jieba."""

from collections.abc import Iterable

from ciqiao.exports.contents import Files, text_lines


def jieba_files(words: Iterable[str]) -> Files:
    """With no count given, jieba works out the least that keeps each word whole."""
    # jieba never cuts a word that holds a space, and would take its end for a count or tag.
    return {"jieba.txt": text_lines(word for word in dict.fromkeys(words) if " " not in word)}
