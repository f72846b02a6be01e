"""The tutorial's commands run, and print what it shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from engines import running_opensearch

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
# Commands, and some lines of what they print.
STEPS = re.findall(r"```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?", TUTORIAL)
ENGINE = "http://127.0.0.1:9200"
FIRST_SEARCH_STEP = next(at for at, (commands, _) in enumerate(STEPS) if ENGINE in commands)


def follow(steps, folder, engine=None):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for commands, shown in steps:
        done = subprocess.run(
            ["sh", "-ec", commands.replace(ENGINE, engine) if engine else commands],
            cwd=folder,
            env=os.environ | {"PATH": path, "no_proxy": "127.0.0.1"},
            capture_output=True,
            encoding="utf-8",
        )
        has_findings = commands.startswith("ciqiao check") and bool(shown)
        assert done.returncode == has_findings, done.stdout + done.stderr
        printed = without_confidence(done.stdout)
        assert [line for line in without_confidence(shown) if line not in printed] == [], printed


def without_confidence(text):
    return re.sub(r"\([01]\.\d+\)", "", text).splitlines()


@pytest.mark.slow
def test_from_a_first_conversion_to_a_checked_file(tutorial_folder):
    first, demo, *rest = STEPS[:FIRST_SEARCH_STEP]
    assert demo == ("ciqiao demo\n", ""), "the fixture has run this"
    follow([first, *rest], tutorial_folder)
    assert "插件\t外掛" in (tutorial_folder / "changes.tsv").read_text("utf-8")


@pytest.mark.slow
def test_a_search_finds_both_wordings(tutorial_folder):
    with running_opensearch() as engine:
        follow(STEPS[FIRST_SEARCH_STEP:], tutorial_folder, engine.url)
