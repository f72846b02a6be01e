"""A file is replaced or deleted only if ciqiao wrote it and nobody has changed it since.

A file with another digest than its folder's ledger has was edited, and is set aside. A file that is
not in the ledger is a stranger's.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from threading import RLock

from ciqiao.errors import InputError
from ciqiao.runtime.disk import (
    digest_of,
    explaining,
    explaining_full_disk,
    identity,
    real_path,
    replacing,
    user_path,
    warn_of_losses,
)
from ciqiao.runtime.drafts import Draft
from ciqiao.runtime.ledger import LEDGER, UNRECORDED, Ledger, is_recorded, read_ledger
from ciqiao.runtime.ledger import is_own as is_own
from ciqiao.runtime.notices import notify

_changing = RLock()


def check_outputs(files: Iterable[Path], inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse, before any work, to write over an input or a stranger's file."""
    present = [file for file in files if os.path.lexists(_located(file))]
    _refuse_inputs(present, inputs)
    if strangers := [file for file in present if not is_recorded(_located(file))]:
        raise InputError(
            f"{', '.join(map(str, strangers))}: not written by ciqiao, and in the way of its "
            f"results. Move {'them' if strangers[1:] else 'it'}, or choose another --out."
        )


@contextmanager
def writing(file: Path) -> Iterator[Path]:
    """A draft to write to, which becomes `file` once it is whole. Its folder is made if need be."""
    with explaining(file):
        file = _located(file)
        file.parent.mkdir(parents=True, exist_ok=True)
        # A link stays, unless it leads to a text of the user's: then it is set aside.
        draft = Draft(real_path(file) if file.is_symlink() and is_untouched(file) else file)
    with explaining_full_disk(file.parent), draft:
        yield draft.path
        lost = draft.finish()
        with _changing, explaining(file):
            new, old, ledger = digest_of(draft.path), digest_of(file), read_ledger(file.parent)
            if old != new:
                check_outputs([file])
                if draft.file != file and old not in ledger[file.name]:
                    raise InputError(f"{file}: was changed meanwhile, and is left as it is.")
                _set_aside_if_edited(file, old, ledger)
            # Until the draft has its name, a kill leaves the old file: both are ours.
            kept = [old] if old in ledger.get(file.name, []) else []
            _save(file.parent, ledger | {file.name: [*kept, new]})
            if not draft.file.is_symlink():
                draft.take_place()
    warn_of_losses(file, lost)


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
            if digest_of(_located(file)) != hashlib.sha256(content).hexdigest()
        )
        for file, content in files.items():
            with writing(file) as draft:
                draft.write_bytes(content)
    return list(files)


def remove(file: Path) -> None:
    """Delete an outdated file of ciqiao's. An edited one is set aside, and a stranger's stays."""
    with _changing, explaining(file):
        ledger = read_ledger(file.parent)
        if file.name in ledger:
            _set_aside_if_edited(file, digest_of(file), ledger)
            file.unlink(missing_ok=True)
            del ledger[file.name]
            _save(file.parent, ledger)


def is_untouched(file: Path) -> bool:
    """Whether the file is just as ciqiao wrote it."""
    return digest_of(file) in read_ledger(file.parent).get(file.name, [])


def start_ledgers(workspace: Path) -> None:
    """From now on, a file that appears in the workspace unrecorded is a stranger's."""
    with _changing:
        # The top one comes last, since its absence is what tells a workspace of release 0.1.
        for name in sorted(UNRECORDED, reverse=True):
            folder = workspace / name
            if not (folder / LEDGER).exists() and ((ledger := read_ledger(folder)) or not name):
                _save(folder, ledger)


def _refuse_inputs(files: Iterable[Path], inputs: Iterable[str | Path | None]) -> None:
    written = {identity(_located(file)) for file in files} - {None}
    for each in map(user_path, filter(None, inputs)):
        if identity(each) in written:
            raise InputError(
                f"{each}: is both input and output, and would be overwritten. "
                "Use a copy of it, or choose another --out."
            )


def _located(file: Path) -> Path:
    """`new/../old` names no folder until `new` is made, and would get past every guard."""
    return real_path(file.parent) / file.name if ".." in file.parts else file


def _set_aside_if_edited(file: Path, digest: str, ledger: Ledger) -> None:
    if not os.path.lexists(file) or digest in ledger[file.name]:
        return
    names = (file.with_name(f"{file.stem}.kept-{number}{file.suffix}") for number in count(1))
    aside = next(name for name in names if not os.path.lexists(name))
    file.rename(aside)
    ledger[aside.name] = []
    how = "was changed" if ledger[file.name] else "may have been changed"
    notify(f"{file.name} {how} after ciqiao wrote it, and is kept as {aside}")


def _save(folder: Path, ledger: Ledger) -> None:
    with replacing(folder / LEDGER) as draft:
        draft.write_text(json.dumps(ledger, indent=1, sort_keys=True), "utf-8")
