"""One run of `update`: plan every file, learn from people's entries, convert, and write."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from ciqiao.convert.reviser import Reviser
from ciqiao.errors import InputError
from ciqiao.formats.encodings.charsets import BinaryFileError
from ciqiao.formats.links import Site
from ciqiao.formats.registry import is_known
from ciqiao.localise.finding import Skipped
from ciqiao.localise.project import Project, Translation
from ciqiao.localise.update.files import FileUpdate
from ciqiao.localise.update.merging import Options
from ciqiao.localise.update.pairs import Pairs, is_same
from ciqiao.localise.update.record import Record, record_for
from ciqiao.regions import REGIONS, Region
from ciqiao.runtime.disk import digest_of, explaining, real_path, write_file
from ciqiao.settings import Settings
from ciqiao.text.script import converter

Strings = Sequence[tuple[str, str]]
# A reviser for a region, which has learned from these translations.
Teacher = Callable[[Region, Strings], Reviser]


@dataclass
class Job:
    translations: Sequence[Translation]
    settings: Settings
    teach: Teacher
    project: Project | None = None
    options: Options = field(default_factory=Options)
    writes: bool = True
    others: Sequence[Translation] = ()  # of the project, which this run leaves alone
    errors: list[InputError] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    learned: int = 0  # from how many strings

    def __post_init__(self) -> None:
        self._records: dict[Path, Record] = {}
        self._claimed: dict[Path, Translation] = {}
        self._untaught = cache(lambda region: self.teach(region, []))

    def run(self) -> Iterator[FileUpdate]:
        """Each file, once it has been written. One that fails does not stop the rest."""
        for name in dict.fromkeys(each.region for each in self.translations):
            own = [each for each in self.translations if each.region == name]
            planned = [each for translation in own for each in self._planned(translation)]
            _keep_names_unique([file for file, _ in planned])
            ready = self._converted(REGIONS[name], planned)
            yield from self._written(ready) if self.writes else (file for file, _ in ready)

    def _record(self, target: Path) -> Record:
        root = self.project.root if self.project else None
        file = self.settings.update.record or record_for(target, root)
        if real_path(file) not in self._records:
            self._records[real_path(file)] = Record(file)
        return self._records[real_path(file)]

    def _planned(self, translation: Translation) -> Iterator[tuple[FileUpdate, Record]]:
        finder = Pairs(
            self.project, self.settings, [*self.translations, *self.others], self.skipped
        )
        pairs, is_named = list(finder.of(translation)), translation.source.is_file()
        for pair in pairs:
            record = self._record(pair.target if is_named else translation.target)
            lines = record.lines(pair.target, pair.region)
            if not (pair.source.exists() or lines or is_known(pair.target)):
                continue
            with self._attempt(pair.target, is_named=is_named):
                if self._claim(pair):
                    own = self.settings, self.options, partial(self._untaught, REGIONS[pair.region])
                    yield FileUpdate(pair, lines, *own, is_named=is_named), record
        if not is_named:
            self._record(translation.target).forget_missing(translation.target, translation.region)

    def _claim(self, pair: Translation) -> bool:
        first = self._claimed.setdefault(real_path(pair.target), pair)
        if first is pair or (first.region != pair.region and is_same(pair.source, pair.target)):
            return True
        if first.target == pair.target and first != pair and pair.source.exists():
            raise InputError(
                f"{pair.target}: is the target of both {first.source} and {pair.source}"
            )
        if first.target != pair.target:
            self.skipped.append(Skipped(pair.target, "a link to another target"))
        return False

    def _converted(
        self, region: Region, planned: Sequence[tuple[FileUpdate, Record]]
    ) -> list[tuple[FileUpdate, Record]]:
        files = {file.source: file for file, _ in planned}

        @cache
        def reviser() -> Reviser:
            strings = [pair for file in files.values() for pair in file.merge.translations()]
            strings = _without_copies(strings, region) if self.settings.update.learn else []
            self.learned += len(strings)
            return self.teach(region, strings) if strings else self._untaught(region)

        def rehearse(page: Path, site: Site) -> None:
            if source := files[page].merge.source:
                files[page].converted(reviser, site, source.text)

        if any(file.merge.needs_converting for file in files.values()):
            reviser()
        site, ready = Site(files, rehearse), []
        for file, record in planned:
            with self._attempt(file.target):
                file.carry_out(reviser, site)
                ready.append((file, record))
        return ready

    def _written(self, ready: Sequence[tuple[FileUpdate, Record]]) -> list[FileUpdate]:
        """The record first holds both the old and the new, so that a kill loses nothing."""
        before, done = {}, []
        for file, record in ready:
            assert file.merged
            before[file] = record.lines(file.target, file.region.name)
            if file.new != file.old:
                both = Counter(before[file]) | Counter(file.merged.lines)
                record.put(file.target, file.region.name, both.elements())
        self._save_records()
        for file, record in ready:
            lines = before[file]
            with self._attempt(file.target):
                _write(file)
                assert file.merged
                lines = file.merged.lines
                done.append(file)
            record.put(file.target, file.region.name, lines)
        self._save_records()
        return done

    def _save_records(self) -> None:
        for record in self._records.values():
            record.save()

    @contextmanager
    def _attempt(self, path: Path, *, is_named: bool = True) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if isinstance(error, BinaryFileError) and not is_named:
                self.skipped.append(Skipped(path, error.reason))
            else:
                self.errors.append(error)
        except OSError as error:
            self.errors.append(InputError(f"{error.filename or path}: {error.strerror or error}"))


def _keep_names_unique(files: Sequence[FileUpdate]) -> None:
    taken: dict[Path, set[str]] = defaultdict(set)
    for file in files:
        taken[file.target.parent] |= file.merge.names_without_source()
    for file in files:
        file.merge.leave_out(taken[file.target.parent])


def _write(file: FileUpdate) -> None:
    if file.new == file.old:
        return
    if file.new is not None:
        like = file.source if file.source.exists() else None
        write_file(file.target, [file.new], seen=file.seen, like=like)
    elif digest_of(file.target) != file.seen:
        raise InputError(f"{file.target}: was changed meanwhile, and is left as it is. Try again.")
    else:
        with explaining(file.target):
            file.target.unlink()


def _without_copies(strings: Strings, region: Region) -> list[tuple[str, str]]:
    """Some tools fill a gap with the source's own text, which says nothing of the target's."""
    respell = converter(region.unfolding or "t2s").convert
    return [(one, other) for one, other in strings if one != other or respell(one) == one]
