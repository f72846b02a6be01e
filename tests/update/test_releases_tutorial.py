"""The tutorial's commands run, and print what it shows."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs" / "tutorial-releases.md").read_text("utf-8")
STEPS = re.findall(r"```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?", TUTORIAL)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.slow
def test_two_releases_and_a_job(tmp_path):
    shutil.copytree(ROOT / "data" / "tutorial", tmp_path / "tutorial")
    names = {
        f"GIT_{who}_{what}": "test" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")
    }
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    assert len(STEPS) == TUTORIAL.count("```sh")
    for commands, shown in STEPS:
        done = subprocess.run(
            ["sh", "-ec", commands],
            cwd=tmp_path / "tutorial" / "app",
            env=os.environ | names | {"PATH": path},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout + done.stderr
        printed = done.stdout.splitlines()
        assert [line for line in shown.splitlines() if line not in printed] == [], done.stdout
