"""Telling a workspace or a model file, even a damaged one, from a text to convert."""

import glob
import os
import zipfile
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.registry import is_known
from ciqiao.runtime.disk import real_path, user_path
from ciqiao.runtime.ledger import DATABASE, LEDGER

# What only a workspace holds, and what one holds beside its pairs.
_SURE_SIGNS = {DATABASE, LEDGER, f"{DATABASE}.wal", f".{DATABASE}.lock"}
_SIGNS = {"checkpoints", "converter", "candidates.tsv", "words.tsv", "report.html"}
_MARKS = (b"PK\x03\x04", b"version https://git-lfs")
_WIDE_TEXT_MARKS = (b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")


def names_model(argument: str, *, is_alone: bool) -> bool:
    """Whether a command's first argument is meant as `DIR`. If so, loading it finds any damage."""
    path = user_path(argument)
    # A look into one of these would use up its text.
    is_stream = argument in ("-", "/dev/stdin") or argument.startswith("/dev/fd/")
    if is_stream or not argument.strip() or "\0" in argument:
        return False
    if not os.path.exists(path):  # noqa: PTH110 (pathlib raises on a name that is too long)
        if glob.has_magic(argument) and not argument.endswith(".model"):
            return False
        raise InputError(f"{argument}: no such file or folder.")
    try:
        if path.is_dir():
            return _is_like_workspace(path, is_alone=is_alone)
        return path.is_file() and _is_like_model(path)
    except OSError as error:
        raise InputError(f"{argument}: {error.strerror}") from None


def _is_like_workspace(folder: Path, *, is_alone: bool) -> bool:
    names = {each.name for each in folder.iterdir()}
    if names & _SURE_SIGNS or ("pairs.tsv" in names and names & _SIGNS):
        return True
    # Such as `work/checkpoints`, or a folder of models. Texts may lie in a workspace, though.
    is_part = folder.name in _SIGNS and (real_path(folder).parent / DATABASE).exists()
    holds_models = bool(names) and all(name.endswith(".model") for name in names)
    return is_part or (holds_models and not is_alone)


def _is_like_model(file: Path) -> bool:
    if {".model", ".duckdb"} & {suffix.lower() for suffix in file.suffixes[-1:]}:
        return True
    with file.open("rb") as content:
        head = content.read(4096)
    if head.startswith(b"PK") and b"ciqiao-model" in head[:100]:
        return True
    if is_known(file):
        return False
    # A text in UTF-16 has NUL bytes too, but not in long runs.
    is_binary = b"\0" * 8 in head and not head.startswith(_WIDE_TEXT_MARKS)
    return (
        ".model" in file.suffixes
        or is_binary
        or head.startswith(_MARKS)
        or zipfile.is_zipfile(file)
    )
