"""One demo workspace, in a copy of the tutorial's folder."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def tutorial_folder(prefect_server, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs") / "tutorial"
    shutil.copytree(Path(__file__).parents[2] / "data" / "tutorial", folder)
    done = cli("demo", cwd=folder)
    assert done.returncode == 0, done.stderr
    return folder
