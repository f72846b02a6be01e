"""The text layer of a PDF. Passages are numbered by page."""

import re
import threading
from collections.abc import Iterator
from pathlib import Path
from statistics import median_high

import pypdfium2

from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.pieces import Labelled

# A line this much shorter than the page's usual long one was ended by its writer.
FULL_LINE = 0.8
_ENDS_SENTENCE = re.compile(r"[。！？!?：][”」）)]?$")
# PDFium must not be entered by two threads at once.
_PDFIUM = threading.Lock()


def passages(path: Path, data: bytes, named: str | None) -> Iterator[Labelled]:
    try:
        with _PDFIUM, pypdfium2.PdfDocument(data) as document:
            pages = [_page_text(document[index]) for index in range(len(document))]
    except pypdfium2.PdfiumError as error:
        cause = "has a password" if "password" in str(error) else "is damaged or cut short"
        raise BinaryFileError(path, f"a PDF that {cause}. Save it as text.") from None
    if not any(map(str.strip, pages)):
        raise BinaryFileError(path, "a PDF with no text layer. Run OCR on it first.")
    return ((number, unwrapped(page), None) for number, page in enumerate(pages, 1))


def _page_text(page: pypdfium2.PdfPage) -> str:
    try:
        return str(page.get_textpage().get_text_bounded())
    finally:
        page.close()


def unwrapped(page: str) -> str:
    """Chinese is wrapped in the middle of words, so full lines are joined to the next."""
    lines = [line.strip() for line in page.splitlines() if line.strip()]
    widths = [len(line.encode("gb18030", "replace")) for line in lines]
    usual = median_high(sorted(widths)[len(widths) // 2 :] or [0])
    parts = []
    for line, width in zip(lines, widths, strict=True):
        runs_on = width >= max(FULL_LINE * usual, 30) and not _ENDS_SENTENCE.search(line)
        parts.append(line + ((" " if line[-1].isascii() else "") if runs_on else "\n"))
    return "".join(parts)
