"""Settings that make a job on the planted corpora quick."""

import tempfile
from pathlib import Path

from samples import PLANTED, SHARED

from ciqiao import load_settings

_FOLDER = tempfile.TemporaryDirectory(prefix="ciqiao-planted-")
# Most of a small job's time would go on the default dictionary.
DICTIONARY = Path(_FOLDER.name, "dictionary.txt")
DICTIONARY.write_text("\n".join([*PLANTED, *PLANTED.values(), *SHARED]), "utf-8")


def quick(others=(), **align):
    given = {f"align.{name}": value for name, value in ({"learn_words": False} | align).items()}
    return load_settings(overrides={"text.dictionary": DICTIONARY} | given | dict(others))
