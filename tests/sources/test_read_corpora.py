import os

import pytest
from prefect import flow

from ciqiao.errors import InputError
from ciqiao.flows.corpus import read_corpora
from ciqiao.localise.finding import find_files, look_through
from ciqiao.localise.settings_file import load_settings
from ciqiao.workspace import Workspace

CN = "这个软件的网络连接很慢。\n请把数据库备份到硬盘。\n"
TW = "這個軟體的網路連線很慢。\n請把資料庫備份到硬碟。\n"
PNG = b"\x89PNG\r\n\x1a\n"


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def read(tmp_path, prefect_server):
    def run(files, **overrides):
        fill(tmp_path, files)
        sources = {side: [str(tmp_path / side)] for side in ("cn", "tw")}
        settings = load_settings(overrides={f"read.{k}": v for k, v in overrides.items()})
        return flow(lambda: read_corpora(Workspace(tmp_path / "out"), sources, settings))()

    return run


def test_a_folder_may_mix_encodings_formats_and_binary_files(read, tmp_path, capsys):
    files = {"cn/a.txt": CN.encode("gbk"), "cn/b.html": f"<p>{CN}<p>新的一行".encode("utf-16")}
    corpora = read(files | {"cn/c.png": PNG, "cn/d.txt": bytes(99), "tw/a.txt": TW.encode("big5")})
    assert corpora["cn"][0].snippets().rows() == [
        (0, str(tmp_path / "cn/a.txt"), 1, CN.split()[0]),
        (1, str(tmp_path / "cn/a.txt"), 2, CN.split()[1]),
        (2, str(tmp_path / "cn/b.html"), 3, "新的一行"),
    ]
    assert corpora["tw"][0].snippets()["text"].to_list() == TW.split()
    assert "Skipped 2 files (c.png, d.txt) in the cn corpus" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"tw": TW}, "cn: no such file or folder"),
        ({"cn": " \n\n", "tw": TW}, "the cn corpus .* is empty"),
        ({"cn": CN, "tw/a.png": PNG}, "the tw corpus .* is empty"),
        ({"cn": CN, "tw": "Only English."}, "the tw corpus .* no Chinese; it begins 'Only"),
        ({"cn": TW, "tw": CN}, "look swapped"),
        ({"cn": CN, "tw": CN}, "the same text"),
    ],
)
def test_unusable_corpora_get_their_cause(read, files, message):
    with pytest.raises(InputError, match=message):
        read(files)


def test_one_script_on_both_sides_is_only_a_warning(read, capsys):
    assert read({"cn": CN, "tw": "这个软体的网路连线很慢。"})["tw"]
    assert "both corpora are in Simplified" in capsys.readouterr().err


def test_the_check_of_sides_can_be_turned_off(read):
    assert read({"cn": TW, "tw": CN}, check_sides=False)["cn"]


@pytest.mark.parametrize("source", [".", "*", "**/*", "**"])
@pytest.mark.parametrize("workspace", [".", "out"])
def test_a_workspace_is_not_part_of_its_corpus(tmp_path, monkeypatch, source, workspace):
    monkeypatch.chdir(tmp_path)
    fill(tmp_path, dict.fromkeys(["a.txt", "b/pairs.tsv", ".git/c", "b/.DS_Store"], CN))
    ours = ["ciqiao.duckdb", "pairs.tsv", "report.html", "checkpoints/a/b.parquet", "exports/a.csv"]
    ours[3:] = ["checkpoints/cut-0123456789abcdef/b.parquet", "exports/pairs.csv"]
    fill(tmp_path / workspace, dict.fromkeys(ours, CN))
    assert find_files([source]) == [tmp_path / "a.txt", tmp_path / "b/pairs.tsv"]


def test_odd_names_and_links(tmp_path):
    fill(tmp_path, {"书 [1]/a.txt": CN, "elsewhere/b.txt": CN})
    folder = tmp_path / "书 [1]"
    (folder / "circle").symlink_to(folder)
    (folder / "linked").symlink_to(tmp_path / "elsewhere")
    expected = [folder / "a.txt", tmp_path / "elsewhere/b.txt"]
    assert find_files([str(folder), str(folder / "a.txt")]) == expected


@pytest.mark.parametrize(
    ("name", "cause"),
    [("*.txt", "no file matches"), ("empty", "holds no files"), ("pipe", "not a regular file")],
)
def test_sources_with_nothing_to_read(tmp_path, name, cause):
    (tmp_path / "empty").mkdir()
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match=cause):
        find_files([str(tmp_path / name)])


def test_skips_and_warnings_are_repeated_when_the_reading_is_reused(read, capsys):
    files = {"cn/a.txt": CN.encode("gbk"), "cn/b.txt": "", "cn/.git/c": CN, "tw": TW.encode("big5")}
    for _ in range(2):
        read(files, encoding="gbk")
        said = capsys.readouterr().err
        assert "Skipped 1 folder (.git/) in the cn corpus" in said
        assert "Skipped 1 file (b.txt) in the cn corpus" in said
        assert "tw: reads as Big5 and not as GBK" in said


@pytest.mark.parametrize("source", [".", "*", "**"])
@pytest.mark.parametrize("out", [".", "news"])
def test_the_users_files_in_a_workspace_are_read_whatever_their_names(tmp_path, source, out):
    workspace = Workspace(tmp_path / out)
    with workspace.locked():
        workspace.prepare()
        workspace.checkpoints.get_or_build("cut", [], lambda draft: (draft / "a.txt").touch())
        with workspace.replacing("pairs.tsv") as draft:
            draft.write_text(CN, "utf-8")
    folders = ["history", "search", "exports", "checkpoints"]
    mine = [f"{out}/words.tsv", *(f"{out}/{name}/a.txt" for name in folders)]
    fill(tmp_path, dict.fromkeys(mine, CN))
    (tmp_path / "broken").symlink_to("nowhere")
    files, skipped = look_through([str(tmp_path / source)])
    assert set(files) == {tmp_path / name for name in mine}
    named = {each.path for each in skipped}
    assert {tmp_path / "broken", workspace.database, workspace.root / "pairs.tsv"} <= named
    if source == ".":
        others = {path for path in tmp_path.rglob("*") if not path.is_dir()} - set(files)
        assert all(named & {path, *path.parents} for path in others)
