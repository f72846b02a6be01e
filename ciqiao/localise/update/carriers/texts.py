"""Files of text. The target keeps its encoding, and a new one takes the source's."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.documents import encoded
from ciqiao.formats.encodings.decoding import ExactText
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.pieces import LINE_END, Source
from ciqiao.localise.update.carriers.carrier import Carrier, Files
from ciqiao.localise.update.dialects import dialect_of
from ciqiao.localise.update.merging import Merged

# All that is left of a file with no entries and no comments.
_HUSK = re.compile(r"[\s{}\[\]]*+|(?:<\?xml[^>]*>)?\s*<resources[^>]*>\s*</resources>\s*")


class _Text(NamedTuple):
    path: Path
    text: str
    encoding: Encoding

    @property
    def has_old_ends(self) -> bool:
        """Few parsers know the line ends of the old Macintosh."""
        return "\r" in self.text and "\n" not in self.text


@dataclass
class _TextFile(Carrier):
    model: _Text  # whose encoding the result gets

    is_text = True

    def bytes_of(self, merged: Merged) -> bytes | None:
        text, model = merged.result.text, self.model
        if self.source is None and _HUSK.fullmatch(text):
            return None
        if self.files.old is None and self.dialect.form is registry.ANDROID and not merged.lines:
            return None
        if model.has_old_ends:
            text = text.replace("\n", "\r")
        elif self.target is None and "\r\n" in model.text:
            text = text.replace("\n", "\r\n")
        return model.encoding.mark + encoded(Source(self.files.target, text), model.encoding)


def text_carrier(files: Files) -> Carrier:
    named = files.settings.read.encoding
    source = _decoded(files.source, files.source_bytes, named)
    target = _decoded(files.target, files.old, named)
    first = source or target or _Text(files.source, "", Encoding("utf-8"))
    form = registry.text_format(first.path, first.text)
    registry.check_converts(first.path, form)
    if source and files.source.suffix != files.target.suffix:
        texts = [source.text, *([target.text] if target else [])]
        if any(registry.text_format(files.target, text) is not form for text in texts):
            raise InputError(
                f"{files.target}: is not named or written as {form.name}, as {source.path} is"
            )
    return _TextFile(
        files,
        files.dialect(dialect_of(form, first.text), form),
        source and LINE_END.sub("\n", source.text),
        target and (target.text.replace("\r", "\n") if target.has_old_ends else target.text),
        target or first,
    )


def _decoded(path: Path, data: bytes | None, named: str | None) -> _Text | None:
    """A blank file counts as none."""
    exact = ExactText(path, [data] if data else [], named)
    if not (text := "".join(exact)).strip():
        return None
    if exact.encoding.mark + encoded(Source(path, text), exact.encoding) != data:
        raise InputError(f"{path}: cannot be written back byte for byte. Save it as UTF-8.")
    return _Text(path, text, exact.encoding)
