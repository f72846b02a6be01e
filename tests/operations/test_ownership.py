"""ciqiao replaces or deletes only what it wrote, and what nobody has changed since."""

import tarfile
from pathlib import Path

import polars as pl
import pytest

from ciqiao.errors import InputError, WorkspaceError
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace, jobs
from ciqiao.workspace.ownership import is_own, remove, write_files


def visible(folder):
    return {file.name: file.read_text() for file in folder.glob("[!.]*") if file.is_file()}


@pytest.fixture
def released(tmp_path):
    with tarfile.open(Path(__file__).parents[1] / "promises/format-1/workspaces.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Workspace(tmp_path / "mined")


def test_its_own_file_is_replaced_and_removed_without_a_word(tmp_path, capsys):
    for content in (b"one", b"two"):
        write_files(tmp_path, {"a.txt": content, "b.txt": content})
    remove(tmp_path / "b.txt")
    assert visible(tmp_path) == {"a.txt": "two"}
    assert capsys.readouterr().err == ""


def test_every_edit_is_kept_under_a_name_that_is_told(tmp_path, capsys):
    for edit in ("first edit", "second edit"):
        write_files(tmp_path, {"a.txt": b"result"})
        (tmp_path / "a.txt").write_text(edit)
    remove(tmp_path / "a.txt")
    assert visible(tmp_path) == {"a.kept-1.txt": "first edit", "a.kept-2.txt": "second edit"}
    told = capsys.readouterr().err
    assert all(str(tmp_path / name) in told for name in visible(tmp_path))


@pytest.mark.parametrize(
    "make",
    [lambda path: path.write_text("mine"), Path.mkdir, lambda path: path.symlink_to("nowhere")],
    ids=["file", "folder", "link"],
)
def test_a_stranger_in_the_way_stops_all_writing_and_is_never_removed(tmp_path, make):
    make(tmp_path / "b.txt")
    with pytest.raises(InputError, match=r"b\.txt: not written by ciqiao"):
        write_files(tmp_path, {"a.txt": b"result", "b.txt": b"result"})
    remove(tmp_path / "b.txt")
    assert [file.name for file in tmp_path.iterdir()] == ["b.txt"]


def test_a_stranger_with_the_very_same_content_is_no_obstacle(tmp_path):
    (tmp_path / "a.txt").write_text("result")
    write_files(tmp_path, {"a.txt": b"result"})
    assert visible(tmp_path) == {"a.txt": "result"}


def test_an_input_is_not_overwritten_under_any_of_its_names(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write_files(tmp_path, {"pairs.tsv": b"result"})
    (tmp_path / "link").symlink_to("pairs.tsv")
    for name in (tmp_path / "pairs.tsv", tmp_path / "link", "~/pairs.tsv"):
        gold = load_settings(overrides={"align.gold": name})
        for settings, inputs in [(gold, {}), (Settings(), {"cn": [str(name)]})]:
            with pytest.raises(InputError, match="both input and output"):
                jobs.check_results(Workspace(tmp_path), "mine", settings, inputs)


def test_a_job_leaves_no_earlier_table_as_its_own(tmp_path):
    workspace = Workspace(tmp_path)
    write_files(tmp_path, dict.fromkeys(["words.tsv", "unmatched.tsv", "abbreviations.tsv"], b""))
    (tmp_path / "candidates.tsv").write_text("a stranger's")
    jobs.check_results(workspace, "mine", Settings(), {})
    earlier = jobs.stamps(workspace)
    workspace.write_table("pairs.tsv", pl.DataFrame({"cn": ["new"]}))
    assert jobs.remove_outdated(workspace, "mine", earlier) == [tmp_path / "pairs.tsv"]
    assert visible(tmp_path).keys() == {"pairs.tsv", "abbreviations.tsv", "candidates.tsv"}


def test_strangers_in_its_folders_are_neither_claimed_nor_pruned(tmp_path):
    names = ["checkpoints/model-0123456789abcdef/w", "checkpoints/.draft-1/w", "history/1900.txt"]
    strangers = [tmp_path / name for name in (*names, "search/a.json", "exports/pairs.csv")]
    for file in strangers:
        file.parent.mkdir(parents=True)
        file.touch()
    workspace = Workspace(tmp_path)
    workspace.prepare()
    own = workspace.checkpoints.get_or_build("stage", [], lambda draft: None)
    assert is_own(own) and is_own(workspace.database)
    workspace.checkpoints.prune([])
    assert not own.exists()
    assert all(file.exists() and not is_own(file) and not is_own(file.parent) for file in strangers)


def test_a_database_that_is_not_ciqiaos_is_left_as_it_is(tmp_path):
    import duckdb

    workspace = Workspace(tmp_path)
    with duckdb.connect(workspace.database) as database:
        database.execute("CREATE TABLE notes AS SELECT 1")
    before = workspace.database.read_bytes()
    with pytest.raises(WorkspaceError, match="not written by ciqiao"):
        workspace.prepare()
    assert workspace.database.read_bytes() == before


def test_an_unrecorded_workspace_keeps_whatever_may_have_been_edited(released):
    root = released.root
    (root / "exports").mkdir()
    for name in ("pairs.tsv", "exports/pairs.csv"):
        (root / name).write_text("edited")
    assert all(map(is_own, [root / "pairs.tsv", *root.glob("checkpoints/[!.]*")]))
    released.prepare()
    jobs.check_results(released, "mine", Settings(), {})
    same = (root / "words.tsv").read_bytes()
    write_files(root, {"pairs.tsv": b"new", "exports/pairs.csv": b"new", "words.tsv": same})
    kept = {file.name: file.read_text() for file in root.rglob("*.kept-*")}
    assert kept == {"pairs.kept-1.tsv": "edited", "pairs.kept-1.csv": "edited"}
    released.checkpoints.prune([])
    assert list(root.glob("checkpoints/[!.]*")) == []
