"""How input files are read."""

from pydantic import field_validator

from ciqiao.settings.section import Section


class ReadSettings(Section):
    """How input files are read."""

    encoding: str | None = None
    """The encoding of input files that are not plainly Unicode. By default it is detected."""
    text_field: str | None = None
    """The column or field that holds a corpus's text, by name or number. Commas join several."""
    lenient: bool = False
    """Read on past a corpus's undecodable bytes and broken JSON lines, instead of stopping."""
    check_sides: bool = True
    """Stop if the two corpora are plainly swapped or the same, and warn of lesser signs."""

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, encoding: str | None) -> str | None:
        try:
            # Only a codec for files' text can read on past bad bytes: not zip, nor idna.
            b"text".decode(encoding or "utf-8", "replace")
        except (LookupError, ValueError):
            raise ValueError(f"no encoding is called {encoding!r}. Try gbk or big5.") from None
        return encoding
