"""A wheel holds only what pyproject.toml lists, which an editable install does not show."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
LISTED = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]


def folder_of(package):
    top = max((name for name in LISTED["package-dir"] if package.startswith(name)), key=len)
    return ROOT.joinpath(LISTED["package-dir"][top], *package.removeprefix(top).split("."))


def test_a_wheel_holds_every_file_of_the_package():
    packed = {
        file
        for package in LISTED["packages"]
        for pattern in ["*.py", *LISTED["package-data"].get(package, [])]
        for file in folder_of(package).glob(pattern)
    }
    present = {
        file
        for folder in LISTED["package-dir"].values()
        for file in (ROOT / folder).rglob("[!.]*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    assert present - packed == set()
    assert not any(file.is_symlink() for file in present)
