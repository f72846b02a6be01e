"""A workspace stored by a release opens whole, and gives the answers that it gave then."""

import json
import tarfile
from pathlib import Path

import duckdb
import pytest

import ciqiao

RELEASE = Path(__file__).parent / "format-1"
RECORDED = json.loads((RELEASE / "answers.json").read_text("utf-8"))
# Bookkeeping, which a migration may change.
UNDOCUMENTED_TABLES = {"format", "origins"}


def unpacked(folder):
    with tarfile.open(RELEASE / "workspaces.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released"))


@pytest.mark.parametrize("question", RECORDED["answers"])
def test_a_quick_command_says_all_that_it_said(cli, folder, question):
    done = cli(*question.split(), cwd=folder)
    assert done.returncode == 0, done.stderr
    said = iter(done.stdout.splitlines())
    assert [line for line in RECORDED["answers"][question].splitlines() if line not in said] == []


def test_the_exports_are_the_same(cli, folder):
    done = cli("export", "mined", "--all", cwd=folder)
    assert done.returncode == 0, done.stderr
    exports = folder / "mined" / "exports"
    written = {name: (exports / name).read_text("utf-8") for name in RECORDED["exports"]}
    assert written == RECORDED["exports"]


@pytest.mark.parametrize("name", ["mined", "aligned"])
def test_the_documented_tables_keep_their_columns_and_rows(cli, tmp_path, name):
    database = unpacked(tmp_path) / name / "ciqiao.duckdb"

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
    assert len(before["pairs"]) == 10
    assert contents(columns) == before


def test_a_released_workspace_converts(folder):
    converter = ciqiao.load_converter(folder / "mined")
    assert converter.convert("学校的激光和土豆", "tw") == "學校的雷射和馬鈴薯"
