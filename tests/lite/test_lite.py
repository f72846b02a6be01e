"""ciqiao-lite gives the full package's results, and says what to install for the rest."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from format_samples import SAMPLES, before
from openpyxl import Workbook
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from servers import program

ROOT = Path(__file__).parents[2]
FULL, LITE = (
    tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
    for folder in (ROOT, ROOT / "lite")
)
HEAVY = {"prefect", "duckdb", "polars", "scipy", "numba", "jieba"}


def run(*command, cwd=None):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def use(python, folder, *without, is_lite=True):
    """What the commands printed, the files that they wrote, and what was refused."""
    (source := folder / "source").mkdir(parents=True)
    for name, sample in SAMPLES.items():
        (source / name).write_text(before(sample), "utf-8")
    (source / "gbk.txt").write_text("这个软件的网络连接很慢，请检查内存。\n", "gbk")
    (book := Workbook()).active.append(["请安装软件"])
    book.save(source / "book.xlsx")
    (folder / "messages.json").write_text('{"install": "请安装软件"}', "utf-8")
    (folder / "known.tsv").write_text("cn\ttw\n内存\t主記憶體\n", "utf-8")
    shutil.copy(ROOT / "tests/promises/format-1.model", folder)
    if is_lite:
        (folder / "workspace").mkdir()
        (folder / "workspace/ciqiao.duckdb").touch()
    script = shutil.copy(Path(__file__).with_name("using.py"), folder)
    results, refusals = json.loads(run(python, script, *without, cwd=folder))
    # A workbook holds the time at which it was made.
    files = [folder / "changes.csv", *(folder / "converted").glob("*[!x]")]
    return results | {file.name: file.read_bytes() for file in files}, refusals


@pytest.fixture(scope="module")
def assert_is_lite(tmp_path_factory):
    expected, _ = use(sys.executable, tmp_path_factory.mktemp("full"), is_lite=False)
    statuses = [each[0] for each in expected.values() if isinstance(each, list)]
    assert statuses == [0, 0, 0, 1, 1, 0], expected
    assert "軟體" in expected["library"] and len(expected) > len(SAMPLES) / 2

    def check(python, *without):
        results, refusals = use(python, tmp_path_factory.mktemp("lite"), *without)
        assert results == expected
        assert refusals
        for status, message in refusals:
            assert status == 2 and "Install the full package" in message, message
            assert len(message.splitlines()) == 1

    return check


def test_it_has_the_full_packages_version_and_bounds():
    assert set(LITE["dependencies"]) < set(FULL["dependencies"])
    for field in ("version", "requires-python", "license", "scripts"):
        assert LITE[field] == FULL[field]


def test_converting_and_checking_need_only_its_libraries(assert_is_lite):
    left_out = set(FULL["dependencies"]) - set(LITE["dependencies"])
    names = {canonicalize_name(Requirement(each).name) for each in left_out}
    modules = {
        module
        for module, owners in packages_distributions().items()
        if names & set(map(canonicalize_name, owners))
    }
    assert modules >= HEAVY
    # A checkout has no copy of jieba's dictionary.
    assert_is_lite(sys.executable, *modules - {"jieba"})


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The checkout as it stands, committed somewhere else."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("ciqiao", "flows", "tasks", "sql", "lite"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "LICENSE", "README.md"):
        shutil.copy(ROOT / name, folder)
    git = program("git"), "-c", "user.name=test", "-c", "user.email=test@example.com"
    for arguments in (["init"], ["add", "."], ["commit", "--message", "All"]):
        run(*git, *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    run(sys.executable, "-m", "venv", folder := tmp_path_factory.mktemp("environment"))
    return folder / "bin" / "python"


@pytest.mark.slow
@pytest.mark.parametrize("way", ["wheel", "git", "pre-commit"])
def test_it_installs_alone(way, repository, python, assert_is_lite, tmp_path):
    pip = python, "-m", "pip"
    run(*pip, "uninstall", "--yes", LITE["name"])
    if way == "wheel":
        run(*pip, "wheel", "--no-deps", repository / "lite", cwd=tmp_path)
        run(*pip, "install", *tmp_path.glob("ciqiao_lite-*.whl"))
    elif way == "git":
        run(*pip, "install", f"git+{repository.as_uri()}#subdirectory=lite")
    else:
        hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))
        (extra,) = {tuple(hook["additional_dependencies"]) for hook in hooks}
        run(*pip, "install", ".", *extra, cwd=repository)

    installed = {each["name"].lower() for each in json.loads(run(*pip, "list", "--format=json"))}
    assert LITE["name"] in installed and not installed & {"ciqiao", *HEAVY}
    assert "convert" in run(python.with_name("ciqiao"), "--help")
    assert_is_lite(python)
