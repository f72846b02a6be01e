"""A file is replaced or deleted only if ciqiao wrote it and nobody has changed it since.

Each folder that ciqiao writes to has a hidden ledger of the digests of what it wrote. A file with
another digest was edited, and is set aside. A file that is not in the ledger is a stranger's.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from threading import RLock

from ciqiao.errors import InputError
from ciqiao.runtime.disk import drafting, replacing, sync, user_path
from ciqiao.runtime.notices import notify
from ciqiao.workspace.checkpoints import is_checkpoint
from ciqiao.workspace.store import DATABASE

LEDGER = ".ciqiao-files.json"
# File names, each with the digests that it may have. With none, it is never overwritten.
Ledger = dict[str, list[str]]

# What release 0.1 wrote in each folder of a workspace. It kept no ledger.
_UNRECORDED = {
    "": r"(pairs|candidates|unmatched|words|abbreviations|changes|comparison|word-evaluation)\.tsv"
    r"|report\.html|opencc-pairs\.txt",
    "history": r"pairs-\d{5}\.tsv",
    "exports": r"pairs\.csv|terms\.tbx|(jieba|synonyms|abbreviation-synonyms)\.txt",
    "exports/opencc": r"(cn2tw|tw2cn)\.(json|txt)|\w+\.ocd2",
}
_SEARCH_PAGE = re.compile(r"[0-9a-f]{24}\.json")
_changing = RLock()


def check_outputs(files: Iterable[Path], inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse, before any work, to write over an input or a stranger's file."""
    present = [file for file in files if os.path.lexists(file)]
    _refuse_inputs(present, inputs)
    if strangers := [file for file in present if not _is_recorded(file)]:
        raise InputError(
            f"{', '.join(map(str, strangers))}: not written by ciqiao, and in the way of its "
            f"results. Move {'them' if strangers[1:] else 'it'}, or choose another --out."
        )


@contextmanager
def writing(file: Path) -> Iterator[Path]:
    """A draft to write to, which becomes `file` once it is whole. Its folder is made if need be."""
    with explaining(file):
        file.parent.mkdir(parents=True, exist_ok=True)
    with drafting(file) as draft:
        yield draft
        sync(draft)
        with _changing, explaining(file):
            new, old, ledger = digest_of(draft), digest_of(file), _read(file.parent)
            if old != new:
                check_outputs([file])
                _set_aside_if_edited(file, old, ledger)
            # Until the draft has its name, a kill leaves the old file: both are ours.
            kept = [old] if old in ledger.get(file.name, []) else []
            _save(file.parent, ledger | {file.name: [*kept, new]})
            draft.replace(file)


def write_files(
    folder: Path, contents: Mapping[str, bytes], inputs: Iterable[str | Path | None] = ()
) -> list[Path]:
    """Write these files under a folder, or none of them if anything is in the way."""
    files = {user_path(folder) / name: content for name, content in contents.items()}
    with explaining(folder):
        _refuse_inputs(files, inputs)
        check_outputs(
            file
            for file, content in files.items()
            if digest_of(file) != hashlib.sha256(content).hexdigest()
        )
        for file, content in files.items():
            with writing(file) as draft:
                draft.write_bytes(content)
    return list(files)


def remove(file: Path) -> None:
    """Delete an outdated file of ciqiao's. An edited one is set aside, and a stranger's stays."""
    with _changing, explaining(file):
        ledger = _read(file.parent)
        if file.name in ledger:
            _set_aside_if_edited(file, digest_of(file), ledger)
            file.unlink(missing_ok=True)
            del ledger[file.name]
            _save(file.parent, ledger)


def is_own(path: Path) -> bool:
    """Whether ciqiao made this file, edited since or not, or this folder and all that is in it."""
    if path.is_dir():
        is_unmarked = path.parent.name == "checkpoints" and _is_unrecorded(path.parent.parent)
        return is_checkpoint(path, marked=not is_unmarked)
    if path.name in (DATABASE, f"{DATABASE}.wal"):
        return True
    if _SEARCH_PAGE.fullmatch(path.name):
        above = path.absolute().parents
        return any(each.name == "search" and (each.parent / DATABASE).exists() for each in above)
    return _is_recorded(path)


def is_untouched(file: Path) -> bool:
    """Whether the file is just as ciqiao wrote it."""
    return digest_of(file) in _read(file.parent).get(file.name, [])


def start_ledgers(workspace: Path) -> None:
    """From now on, a file that appears in the workspace unrecorded is a stranger's."""
    with _changing:
        # The top one comes last, since its absence is what tells a workspace of release 0.1.
        for name in sorted(_UNRECORDED, reverse=True):
            folder = workspace / name
            if not (folder / LEDGER).exists() and ((ledger := _read(folder)) or not name):
                _save(folder, ledger)


def _refuse_inputs(files: Iterable[Path], inputs: Iterable[str | Path | None]) -> None:
    given = [user_path(each) for each in inputs if each]
    for file in filter(os.path.exists, files):
        for each in filter(os.path.exists, given):
            if each.samefile(file):
                raise InputError(
                    f"{each}: is both input and output, and would be overwritten. "
                    "Use a copy of it, or choose another --out."
                )


def _set_aside_if_edited(file: Path, digest: str, ledger: Ledger) -> None:
    if not os.path.lexists(file) or digest in ledger[file.name]:
        return
    names = (file.with_name(f"{file.stem}.kept-{number}{file.suffix}") for number in count(1))
    aside = next(name for name in names if not os.path.lexists(name))
    file.rename(aside)
    ledger[aside.name] = []
    how = "was changed" if ledger[file.name] else "may have been changed"
    notify(f"{file.name} {how} after ciqiao wrote it, and is kept as {aside}")


def _is_recorded(file: Path) -> bool:
    return file.name in _read(file.parent) and not file.is_dir()


def _is_unrecorded(workspace: Path) -> bool:
    return (workspace / DATABASE).exists() and not (workspace / LEDGER).exists()


def _read(folder: Path) -> Ledger:
    try:
        ledger = json.loads((folder / LEDGER).read_bytes())
        if isinstance(ledger, dict) and all(isinstance(each, list) for each in ledger.values()):
            return ledger
    except (OSError, ValueError):
        pass
    for name, pattern in _UNRECORDED.items():
        workspace = folder.absolute().joinpath(*[".."] * len(Path(name).parts))
        if _is_unrecorded(workspace) and (workspace / name).resolve() == folder.resolve():
            return {file.name: [] for file in folder.iterdir() if re.fullmatch(pattern, file.name)}
    return {}


def _save(folder: Path, ledger: Ledger) -> None:
    with replacing(folder / LEDGER) as draft:
        draft.write_text(json.dumps(ledger, indent=1, sort_keys=True), "utf-8")


def digest_of(file: Path) -> str:
    if not file.is_file():
        return ""
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows refuses to replace a file that Excel has open.
        hint = ". Is it open in another program?" * (os.name == "nt" and path.is_file())
        raise InputError(f"{path}: cannot be written to: {error.strerror}{hint}") from None
