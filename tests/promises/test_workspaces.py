"""A workspace stored by a release opens whole, and gives the answers that it gave then."""

import json
import tarfile
from collections import defaultdict
from pathlib import Path

import duckdb
import pytest

import ciqiao

RECORDED = {
    file.parent.name: json.loads(file.read_text("utf-8"))
    for file in sorted(Path(__file__).parent.glob("format-*/answers.json"))
}
# Bookkeeping, which a migration may change.
UNDOCUMENTED_TABLES = {"format", "origins"}
PAIRS = defaultdict(lambda: 10, {("format-3", "mined"): 12})


def unpacked(release, folder):
    with tarfile.open(Path(__file__).parent / release / "workspaces.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module", params=RECORDED)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def folder(release, tmp_path_factory):
    return unpacked(release, tmp_path_factory.mktemp("released"))


def test_the_quick_commands_say_all_that_they_said(cli, release, folder):
    for question, answer in RECORDED[release]["answers"].items():
        done = cli(*question.split(), cwd=folder)
        assert done.returncode == 0, done.stderr
        said = iter(done.stdout.splitlines())
        assert [line for line in answer.splitlines() if line not in said] == [], question


def test_the_exports_are_the_same(cli, release, folder):
    done = cli("export", "mined", "--all", cwd=folder)
    assert done.returncode == 0, done.stderr
    exports = folder / "mined" / "exports"
    recorded = RECORDED[release]["exports"]
    assert {name: (exports / name).read_text("utf-8") for name in recorded} == recorded


@pytest.mark.parametrize("name", ["mined", "aligned"])
def test_the_documented_tables_keep_their_columns_and_rows(cli, release, tmp_path, name):
    database = unpacked(release, tmp_path) / name / "ciqiao.duckdb"

    def contents(columns):
        with duckdb.connect(database, read_only=True) as store:
            return {
                table: store.table(table).select(*names).order("ALL").fetchall()
                for table, names in columns.items()
            }

    with duckdb.connect(database, read_only=True) as store:
        tables = {table for (table,) in store.sql("SHOW TABLES").fetchall()} - UNDOCUMENTED_TABLES
        columns = {table: [f'"{c}"' for c in store.table(table).columns] for table in tables}
    before = contents(columns)
    assert cli("search", name, "激光", cwd=tmp_path).returncode == 0
    assert len(before["pairs"]) == PAIRS[release, name]
    assert contents(columns) == before


def test_a_released_workspace_converts(folder):
    converter = ciqiao.load_converter(folder / "mined")
    assert converter.convert("学校的激光和土豆", "tw") == "學校的雷射和馬鈴薯"
