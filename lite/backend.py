"""Setuptools' build backend, which also builds ciqiao-lite from the project's own source.

It builds the light package in this folder, or in the project's root when given the setting
`edition=lite`: pre-commit can install only a repository's root.
"""

import shutil
import tomllib
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from setuptools import build_meta

HERE = Path(__file__).resolve().parent
ROOT, PACKAGE = HERE.parent, HERE / "src" / "ciqiao"


def __getattr__(name: str) -> Callable[..., Any]:
    hook = getattr(build_meta, name)

    def call(*args: Any, **kwargs: Any) -> Any:
        settings = next((each for each in (*args, *kwargs.values()) if isinstance(each, dict)), {})
        if Path.cwd().resolve() != HERE and settings.get("edition") != "lite":
            return hook(*args, **kwargs)
        if "editable" in name:
            raise SystemExit("ciqiao-lite cannot be editable: install the project's root instead.")
        if name.startswith("get_requires"):
            return tomllib.loads((HERE / "pyproject.toml").read_text())["build-system"]["requires"]
        with chdir(HERE), _staged():
            return hook(*args, **kwargs)

    return call


@contextmanager
def _staged() -> Iterator[None]:
    """Lay the source out as it is installed. A source archive has it so already."""
    if (HERE / "PKG-INFO").exists():
        yield
        return
    _clear()
    try:
        litter = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(ROOT / "ciqiao", PACKAGE, ignore=litter)
        for name in ("flows", "tasks", "sql"):
            shutil.copytree(ROOT / name, PACKAGE / name, ignore=litter)
        shutil.copy(ROOT / "LICENSE", HERE)
        # Telling encodings apart needs this one file of jieba's 42 MB.
        jieba = find_spec("jieba")
        assert jieba and jieba.origin
        shutil.copy(Path(jieba.origin).with_name("dict.txt"), PACKAGE / "runtime" / "jieba.txt")
        yield
    finally:
        _clear()


def _clear() -> None:
    for name in ("src", "build"):
        shutil.rmtree(HERE / name, ignore_errors=True)
    (HERE / "LICENSE").unlink(missing_ok=True)
