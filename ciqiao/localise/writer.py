"""Writing a run's outputs, so that none replaces what a person made or edited.

The digests of what was written are kept in the user's cache, not among the user's files, where a
build would pick them up. Without its digest, a file is a stranger's. It is in the way unless it
holds the very bytes to be written, so then all results are held back until that is known.
"""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile, gettempdir
from typing import NamedTuple

from platformdirs import user_cache_path

from ciqiao.errors import CiqiaoError, InputError
from ciqiao.localise.finding import Skipped
from ciqiao.localise.outputs import Plan
from ciqiao.runtime.disk import digest_of, explaining, is_stream, real_path, send, write_file

BLOCK_BYTES = 1 << 20
HELD_IN_MEMORY = 16 << 20


class Spool:
    """Bytes that are held until the end of a run."""

    def __init__(self) -> None:
        self._file, self.size = SpooledTemporaryFile(HELD_IN_MEMORY), 0  # noqa: SIM115

    def add(self, data: bytes) -> None:
        try:
            self._file.seek(self.size)
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            cause = f"cannot hold a temporary file: {error.strerror}. Set TMPDIR to another folder."
            raise CiqiaoError(f"{gettempdir()}: {cause}") from None
        self.size += len(data)

    def blocks(self, start: int, end: int) -> Iterator[bytes]:
        for offset in range(start, end, BLOCK_BYTES):
            self._file.seek(offset)
            yield self._file.read(min(BLOCK_BYTES, end - offset))

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()


class _Held(NamedTuple):
    place: Path
    start: int
    end: int
    digest: str
    seen: str | None
    like: Path | None


class Writer:
    """Give it each result with `put`, and then `finish`."""

    def __init__(self, plan: Plan, *, force: bool = False) -> None:
        self._plan, self._force, self._outputs = plan, force, set(plan.outputs)
        self._seen: dict[Path, str] = {}
        for place in () if force else self._outputs:
            with explaining(place):
                self._seen[place] = digest_of(real_path(place))
        self._strangers = {
            place: digest
            for place, digest in self._seen.items()
            if digest and real_path(place).stat().st_size and _remembered(place) != digest
        }
        self._spool, self._held = Spool(), list[_Held]()
        self.skipped: list[Skipped] = []
        if not self._strangers:
            self._lay_out()

    def put(
        self,
        place: Path,
        blocks: Iterable[bytes],
        seen: str | None = None,
        like: Path | None = None,
    ) -> bool:
        """Whether the file counts as written. `seen` is the digest of one converted in place."""
        if seen is None and is_stream(place):
            send(place, blocks)
            return True
        start, digest = self._spool.size, hashlib.sha256()

        def counted() -> Iterator[bytes]:
            for block in blocks:
                digest.update(block)
                yield block

        if self._strangers:
            for block in counted():
                self._spool.add(block)
            self._held.append(_Held(place, start, self._spool.size, digest.hexdigest(), seen, like))
        else:
            write_file(place, counted(), seen=self._seen.get(place, seen), like=like)
            if place in self._outputs:
                _remember(place, digest.hexdigest())
        return seen != digest.hexdigest()

    def finish(self) -> list[InputError]:
        """Write what was held back, or refuse to. Returns the failures of single files."""
        strangers, self._strangers, errors = self._strangers, {}, []
        in_the_way = [e.place for e in self._held if strangers.get(e.place, e.digest) != e.digest]
        try:
            if in_the_way:
                raise _refusal(in_the_way)
            if strangers:
                self._lay_out()
            for place, start, end, _, seen, like in self._held:
                try:
                    self.put(place, self._spool.blocks(start, end), seen, like)
                except InputError as error:
                    errors.append(error)
        finally:
            self._spool.close()
        return errors

    def _lay_out(self) -> None:
        """Make the inputs' folders, empty ones too, and their links."""
        if not (out := self._plan.folder):
            return
        for path, within, _ in self._plan.inputs.folders:
            place = real_path(out / (within or ""))
            with explaining(place):
                place.mkdir(path.stat().st_mode & 0o777 | 0o700, parents=True, exist_ok=True)
        for path, within, target in self._plan.inputs.links:
            place, text = real_path(out / within.parent) / within.name, real_path(out / target)
            try:
                if real_path(place) != text:
                    if self._force and place.is_symlink():
                        place.unlink()
                    place.symlink_to(os.path.relpath(text, place.parent), path.is_dir())
            except OSError as error:
                reason = f"a link that cannot be made in {out}: {error.strerror}"
                self.skipped.append(Skipped(path, reason))


def _refusal(places: list[Path]) -> InputError:
    exists, it = ("exist, and are", "them") if places[1:] else ("exists, and is", "it")
    return InputError(
        f"{', '.join(map(str, places))}: {exists} not as ciqiao wrote {it} here, nor as it would "
        f"now. Someone may have edited {it}, or converted an earlier text on another machine or in "
        f"another folder. Move {it}, or give --force to replace {it}."
    )


def _remembered(place: Path) -> str | None:
    with suppress(OSError, ValueError):
        return _record(place).read_text()
    return None


def _remember(place: Path, digest: str) -> None:
    with suppress(OSError):
        _record(place).parent.mkdir(parents=True, exist_ok=True)
        _record(place).write_text(digest)


def _record(place: Path) -> Path:
    name = hashlib.sha256(os.fsencode(real_path(place))).hexdigest()
    return user_cache_path("ciqiao", appauthor=False) / "written" / name
