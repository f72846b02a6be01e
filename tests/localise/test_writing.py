"""The one way to write a file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ciqiao.errors import InputError
from ciqiao.runtime.disk import digest_of, replacing, write_file
from ciqiao.workspace.ownership import write_files

FILE = Path("a.txt")
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


def meanwhile(action):
    yield b"first half, "
    action()
    yield b"second half"


def test_two_writers_share_no_draft_and_the_later_one_yields(make, tree):
    make({"a.txt": "old", ".a.txt.draft": "mine"})
    seen = digest_of(FILE)
    with pytest.raises(InputError, match=r"a\.txt: was changed meanwhile"):
        write_file(FILE, meanwhile(lambda: write_file(FILE, [b"other"], seen=seen)), seen=seen)
    assert tree() == {"a.txt": "other", ".a.txt.draft": "mine"}


def test_two_writers_of_the_same_text_both_succeed(make, tree):
    make({"a.txt": "old"})
    seen, text = digest_of(FILE), b"first half, second half"
    assert not write_file(FILE, meanwhile(lambda: write_file(FILE, [text])), seen=seen)
    assert tree() == {"a.txt": text.decode()}


def save_keeping_size_and_time():
    before = FILE.stat()
    FILE.write_text("new")
    os.utime(FILE, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize(
    ("before", "action", "after"),
    [
        ({"a.txt": "old"}, save_keeping_size_and_time, {"a.txt": "new"}),
        ({"a.txt": "old"}, FILE.unlink, {}),
        ({}, lambda: FILE.write_text("new"), {"a.txt": "new"}),
    ],
    ids=["edited", "deleted", "made"],
)
def test_a_file_that_changed_meanwhile_is_left(make, tree, before, action, after):
    make(before)
    with pytest.raises(InputError, match="changed meanwhile"):
        write_file(FILE, meanwhile(action), seen=digest_of(FILE))
    assert tree() == after


def test_the_draft_of_a_killed_run_is_cleared_and_that_of_a_live_one_is_not(tree):
    script = (
        "import pathlib; from ciqiao.runtime.disk import replacing\n"
        "with replacing(pathlib.Path('a.txt')) as draft:\n"
        "    draft.write_text('live'); print(flush=True); input()"
    )
    runs = []
    for _ in range(2):
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        runs.append(subprocess.Popen([sys.executable, "-c", script], **pipes))
        runs[-1].stdout.readline()
    runs[0].kill()
    runs[0].communicate()
    assert len(tree()) == 2
    write_file(Path("b.txt"), [b"b"])
    runs[1].communicate(b"\n")
    assert tree() == {"a.txt": "live", "b.txt": "b"}


def through_replacing(file, content):
    with replacing(file) as draft:
        draft.write_bytes(content)


WAYS = {
    "a user's file": lambda file, content: write_file(file, [content]),
    "a result": lambda file, content: write_files(file.parent, {file.name: content}),
    "a record": through_replacing,
}


@pytest.mark.parametrize("way", ["a user's file", "a result"])
def test_mode_owner_attributes_and_links_are_kept(folder, way, capsys):
    write = WAYS[way]
    write(FILE, b"old")
    FILE.rename("real.txt")
    FILE.symlink_to("real.txt")
    owner = (1234, 4321) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(FILE, *owner)
    FILE.chmod(0o2750)
    try:
        os.setxattr(FILE, "user.tag", b"x")
    except (OSError, AttributeError):
        pytest.skip("this file system has no extended attributes")
    write(FILE, b"new")
    status = FILE.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o7777) == (*owner, 0o2750)
    assert os.getxattr(FILE, "user.tag") == b"x"
    assert FILE.is_symlink() and (folder / "real.txt").read_bytes() == b"new"
    assert capsys.readouterr().err == ""


def test_a_record_is_not_written_through_a_link(make, tree):
    make({"mine.txt": "mine", "a.txt": Path("mine.txt")})
    through_replacing(FILE, b"record")
    assert tree() == {"mine.txt": "mine", "a.txt": "record"}


@pytest.mark.parametrize("seen", [None, ""])
def test_a_pipe_is_written_to_and_not_replaced(seen):
    os.mkfifo(FILE)
    with os.fdopen(os.open(FILE, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(FILE, [b"new"], seen=seen)
        assert reader.read() == b"new" and FILE.is_fifo()


def test_the_draft_of_a_private_file_is_private(folder, make):
    make({"a.txt": "secret"})
    FILE.chmod(0o600)
    modes = []
    write_file(FILE, meanwhile(lambda: modes.extend(e.stat().st_mode for e in folder.iterdir())))
    assert [mode & 0o777 for mode in modes] == [0o600, 0o600]


@needs_root
def test_what_cannot_be_kept_is_told(make, monkeypatch, capsys):
    make({"a.txt": "old"})
    os.chown(FILE, 1234, 1234)
    os.link(FILE, "twin.txt")

    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "chown", refuse)
    write_file(FILE, [b"new"])
    assert "a.txt: could not keep its owner or group or hard links" in capsys.readouterr().err


@pytest.mark.parametrize("write", WAYS.values(), ids=WAYS)
def test_the_longest_name_is_written(write):
    write(file := Path("软" * 83 + "ab.txt"), b"new")
    assert file.read_bytes() == b"new"


def test_a_link_in_a_circle_is_refused(make, tree):
    make(links := {"a.txt": Path("b.txt"), "b.txt": FILE})
    with pytest.raises(InputError, match=r"a\.txt"):
        write_file(FILE, [b"new"])
    assert tree() == links


def test_a_folder_that_does_not_exist_yet_leads_no_result_past_its_guards(make, tree):
    write_files(Path("work"), {"gold.tsv": b"gold"})
    make({"work/b.txt": "mine"})
    before = tree()
    with pytest.raises(InputError, match="both input and output"):
        write_files(Path("new/../work"), {"gold.tsv": b"new"}, ["work/gold.tsv"])
    with pytest.raises(InputError, match="not written by ciqiao"):
        write_files(Path("new/../work"), {"a.txt": b"new", "b.txt": b"new"})
    assert tree() == before
