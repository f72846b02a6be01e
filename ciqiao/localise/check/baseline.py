"""The findings that a project has put off, so that only new ones fail its check.

A finding is known by its file and a hash of its word and neighbours, and not by its line. So the
record has no findings of its own. A released format never changes its meaning.
"""

import json
import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.localise.check.findings import Finding
from ciqiao.runtime.disk import digest_of, explaining, is_stream, real_path, write_file

FORMAT = 1
HEADER = "ciqiao-baseline"


class Baseline:
    """Files are named from the record's own folder, so it serves from any working folder."""

    def __init__(self, file: Path, entries: Counter[tuple[str, str]]) -> None:
        self.file, self._entries, self.hidden = file, entries, 0
        self._name = cache(self._relative)

    @classmethod
    def read(cls, file: Path) -> "Baseline":
        try:
            record = json.loads(file.read_bytes())
            if record[HEADER] > FORMAT:
                raise InputError(f"{file}: is the baseline of a newer release. Upgrade ciqiao.")
            entries = {
                (name, fingerprint): int(count)
                for name, counts in record["files"].items()
                for fingerprint, count in counts.items()
            }
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}. --write-baseline makes one.") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
            raise InputError(f"{file}: is no whole baseline. Restore it, or move it.") from None
        return cls(file, Counter(entries))

    def fresh(self) -> "Baseline":
        return Baseline(self.file, self._entries.copy())

    def hides(self, finding: Finding) -> bool:
        """Each recorded finding hides one, so that a copy of its line is reported."""
        key = self._name(finding.path), finding.fingerprint
        if self._entries[key] <= 0:
            return False
        self._entries[key] -= 1
        self.hidden += 1
        return True

    def _relative(self, path: Path) -> str:
        name = str(real_path(path))
        with suppress(ValueError):  # on another drive
            name = os.path.relpath(name, real_path(self.file).parent)
        return unicodedata.normalize("NFC", Path(name).as_posix())


class Recording(Baseline):
    """A baseline to write. What it had for files that exist, but are not checked now, stays."""

    def __init__(self, file: Path) -> None:
        with explaining(file):
            self._seen = "" if is_stream(file) else digest_of(real_path(file))
            is_present = self._seen and real_path(file).stat().st_size
        super().__init__(file, Baseline.read(real_path(file))._entries if is_present else Counter())

    def write(self, checked: Iterable[Path], findings: Iterable[Finding]) -> None:
        folder, names = real_path(self.file).parent, set(map(self._name, checked))
        files: dict[str, Counter[str]] = defaultdict(Counter)
        for (name, fingerprint), count in self._entries.items():
            if name not in names and os.path.exists(folder / name):  # noqa: PTH110
                files[name][fingerprint] = count
        for finding in findings:
            files[self._name(finding.path)][finding.fingerprint] += 1
        text = json.dumps({HEADER: FORMAT, "files": files}, indent=1, sort_keys=True)
        write_file(self.file, [f"{text}\n".encode()], seen=self._seen)
