"""What the last job was asked and what it left, so that the same request need not be run again."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ciqiao.runtime.disk import replacing
from ciqiao.runtime.notices import notify
from ciqiao.workspace.folder import Workspace
from ciqiao.workspace.jobs import REPORT, result_files
from ciqiao.workspace.ownership import is_untouched


@dataclass(frozen=True)
class Request:
    workspace: Workspace
    job: str
    key: str  # a digest of the input, the settings and the code

    def note_done(self, remarks: Sequence[str]) -> None:
        """Leave a receipt. The next job to start in the workspace removes it."""
        receipt = {"key": self.key, "left": self._stamps(), "remarks": remarks}
        self._receipt.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._receipt) as draft:
            draft.write_text(json.dumps(receipt))

    def repeat(self) -> dict[str, Any] | None:
        """If all is as the same request left it, record a run that redid nothing: its summary."""
        if not self._receipt.exists():
            return None
        with self.workspace.locked():
            if (remarks := self._earlier_remarks()) is None:
                return None
            reused = self.workspace.checkpoints.reuse_all()
            (run,) = (run for run in self.workspace.runs() if run["job"] == self.job)
            summary = run["summary"] | {
                "checkpoints": {"built": 0, "reused": reused},
                "seconds": {},
            }
            self.workspace.record_run(
                self.job, inputs=run["inputs"], settings=run["settings"], summary=summary
            )
            self.note_done(remarks)
        notify("Nothing has changed since the last run" + (", which said:" if remarks else "."))
        for remark in remarks:
            notify(remark)
        return summary

    @property
    def _receipt(self) -> Path:
        return self.workspace.checkpoints.notes / "receipt"

    def _earlier_remarks(self) -> list[str] | None:
        try:
            receipt = json.loads(self._receipt.read_bytes())
        except (OSError, ValueError):
            return None
        is_same = (receipt["key"], receipt["left"]) == (self.key, self._stamps())
        return receipt["remarks"] if is_same else None

    def _stamps(self) -> dict[str, list[int]]:
        workspace = self.workspace
        paths = [workspace.database, *result_files(workspace, self.job)]
        paths += [workspace.checkpoints.root / use.name for use in workspace.checkpoints.uses()]
        found = ((path.name, path.stat()) for path in paths if path.exists())
        stamps = {name: [status.st_size, status.st_mtime_ns] for name, status in found}
        # The converter adds its samples to the report, which leaves it as current as it was.
        return stamps | {REPORT: [is_untouched(workspace.root / REPORT)]}
