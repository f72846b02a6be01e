"""The user's lists: full forms to abbreviate, and pairs to learn from."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.lists import read_pairs, read_terms
from ciqiao.settings.abbreviations import Submodel
from ciqiao.settings.read import ReadSettings

LONGEST_LISTED_FORM = 60


def read_forms(path: Path, settings: ReadSettings) -> list[str]:
    forms = read_terms(path, settings, "full")
    _check_lengths(path, forms)
    return forms


def read_training_pairs(path: Path | None, settings: ReadSettings) -> list[tuple[str, str]]:
    """Pairs of an abbreviation and a longer full form, whichever column comes first."""
    if path is None:
        return []
    listed = read_pairs(path, settings, ("abbr", "full"))
    forwards = [(first, second) for first, second in listed if len(first) < len(second)]
    backwards = [(second, first) for first, second in listed if len(second) < len(first)]
    pairs = max(forwards, backwards, key=len)
    if not pairs:
        raise InputError(f"{path}: holds no pair of an abbreviation and a longer full form")
    _check_lengths(path, (full for _, full in pairs))
    return pairs


@dataclass(frozen=True)
class Training:
    """What the abbreviation model is made from."""

    submodels: list[Submodel]
    file: Path | None
    read: ReadSettings

    def pairs(self) -> list[tuple[str, str]]:
        return read_training_pairs(self.file, self.read)


def _check_lengths(path: Path, forms: Iterable[str]) -> None:
    for form in forms:
        if len(form) > LONGEST_LISTED_FORM:
            raise InputError(
                f"{path}: {form[:20]}… has more than {LONGEST_LISTED_FORM} characters. "
                "List names and terms, not sentences."
            )
