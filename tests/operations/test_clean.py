"""`ciqiao clean`, on a workspace of release 0.1."""

import json
import re
import tarfile
from pathlib import Path

from ciqiao.workspace import Workspace
from ciqiao.workspace.cleaning import size_of

RELEASE = Path(__file__).parents[1] / "promises" / "format-1"


def test_clean_frees_what_it_says_and_nothing_that_is_needed_or_not_its_own(cli, tmp_path):
    with tarfile.open(RELEASE / "workspaces.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    workspace = Workspace(tmp_path / "aligned")
    stranger = workspace.checkpoints.root / "model-0123456789abcdef"
    stranger.mkdir()
    for cache in (workspace.checkpoints, workspace.converters):
        cache.get_or_build("stage", [], lambda draft: (draft / "data").write_bytes(bytes(500_000)))
    workspace.runs()
    before = size_of(workspace.root)

    planned = cli("clean", workspace.root, "--dry-run").stdout
    assert size_of(workspace.root) == before
    said = cli("clean", workspace.root).stdout
    assert said.splitlines()[:-1] == planned.splitlines()[:-1]
    freed = float(re.search(r"Freed ([\d.]+) MB", said)[1])
    assert freed >= 1 and abs(before - size_of(workspace.root) - freed * 1e6) < 1e5
    assert stranger.is_dir() and (workspace.root / "pairs.tsv").exists()

    questions = json.loads((RELEASE / "answers.json").read_text("utf-8"))["answers"]
    course = next(question for question in questions if question.startswith("course aligned"))
    assert cli(*course.split(), cwd=tmp_path).returncode == 0
    assert cli("segment", workspace.root, input="激光").stdout.strip() == "激光"
