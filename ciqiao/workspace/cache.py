"""The cache of whole jobs: one that would only repeat the last ends before Prefect is loaded."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ciqiao.errors import InputError
from ciqiao.localise.finding import find_files
from ciqiao.runtime.disk import replacing
from ciqiao.runtime.notices import notify
from ciqiao.settings import Settings
from ciqiao.workspace.folder import Workspace
from ciqiao.workspace.jobs import REPORT, is_repeatable, result_files, texts_in
from ciqiao.workspace.ownership import is_untouched


def cache_entry(job: str, settings: Settings, parameters: Mapping[str, Any]) -> "CacheEntry | None":
    """None if the job must run in any case: a search service, say, may have more to tell."""
    if not is_repeatable(job) or settings.align.encoder:
        return None
    workspace = Workspace.at(parameters["out"], settings.run.memory_gb)
    given = {name: v for name, v in parameters.items() if v and name not in ("out", "settings")}
    try:
        files = [[(str(file), file) for file in find_files([text])] for text in texts_in(given)]
        return CacheEntry(workspace, job, workspace.checkpoints.key([job, given, files, settings]))
    except InputError:
        return None


@dataclass(frozen=True)
class CacheEntry:
    workspace: Workspace
    job: str
    key: str  # a digest of the input, the settings and the code

    def save(self, remarks: Sequence[str]) -> None:
        """Note what the job has left. The next job to start in the workspace removes the note."""
        saved = {"key": self.key, "left": self._stamps(), "remarks": remarks}
        self._file.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._file) as draft:
            draft.write_text(json.dumps(saved))

    def reuse(self) -> dict[str, Any] | None:
        """If all is as the same job left it, record a run that redid nothing: its summary."""
        if not self._file.exists():
            return None
        with self.workspace.locked():
            if (remarks := self._earlier_remarks()) is None:
                return None
            checkpoints = {"built": 0, "reused": self.workspace.checkpoints.reuse_all()}
            (run,) = (run for run in self.workspace.runs() if run["job"] == self.job)
            summary = run["summary"] | {"checkpoints": checkpoints, "seconds": {}}
            self.workspace.record_run(
                self.job, inputs=run["inputs"], settings=run["settings"], summary=summary
            )
            self.save(remarks)
        notify("Nothing has changed since the last run" + (", which said:" if remarks else "."))
        for remark in remarks:
            notify(remark)
        return summary

    @property
    def _file(self) -> Path:
        return self.workspace.checkpoints.notes / "job"

    def _earlier_remarks(self) -> list[str] | None:
        try:
            saved = json.loads(self._file.read_bytes())
        except (OSError, ValueError):
            return None
        is_same = (saved["key"], saved["left"]) == (self.key, self._stamps())
        return saved["remarks"] if is_same else None

    def _stamps(self) -> dict[str, list[int]]:
        workspace = self.workspace
        paths = [workspace.database, *result_files(workspace, self.job)]
        paths += [workspace.checkpoints.root / use.name for use in workspace.checkpoints.uses()]
        found = ((path.name, path.stat()) for path in paths if path.exists())
        stamps = {name: [status.st_size, status.st_mtime_ns] for name, status in found}
        # The converter adds its samples to the report, which leaves it as current as it was.
        return stamps | {REPORT: [is_untouched(workspace.root / REPORT)]}
