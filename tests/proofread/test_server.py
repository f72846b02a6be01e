"""What the server keeps, writes and refuses."""

import re
import signal
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from typer.testing import CliRunner

from ciqiao.cli import app
from ciqiao.editor.proofread.names import likely_names
from ciqiao.editor.proofread.paragraphs import paragraphs_of
from ciqiao.editor.proofread.records import Shelf
from ciqiao.errors import InputError
from ciqiao.formats.plain import block_pieces

TEXT = "这个软件会崩溃，移动鼠标到按钮上。\n"
OWN = {"X-Ciqiao": "1"}


class Client:
    """Asks as the page does, about the first document."""

    def __init__(self, served):
        self.http = httpx.Client(base_url=served.address, headers=OWN, timeout=120, trust_env=False)
        self.path = f"/documents/{served.desk.documents()[0]['key']}"
        self.shown = self.ask()

    def ask(self, **request):
        return self.http.post(self.path, json=request).json()

    def choose(self, word, text, **request):
        paragraph = next(each for each in self.shown["paragraphs"] if word in each["source"])
        start = paragraph["source"].index(word)
        place = dict(paragraph=paragraph["key"], start=start, end=start + len(word))
        return self.ask(choose=place | dict(word=word, text=text), **request)

    def result(self):
        return self.http.get(f"{self.path}/result", params={"version": self.ask()["version"]})


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_other_commands_obey_decisions_for_everywhere_with_no_flag(serve, model, project):
    client = Client(serve(story=TEXT))
    client.choose("软件", "程式集", scope="everywhere")
    client.choose("软件", "套件", scope="everywhere")
    client.choose("鼠标", "鼠標", scope="everywhere")
    client.choose("按钮", "按鈕", protect="按鈕")
    wanted = "這個套件會崩潰，移動鼠標到按鈕上。\n"
    assert client.result().text == wanted
    assert command("convert", model, "--no-builtin", "story.txt").stdout == wanted
    (project / "done.txt").write_text(wanted, "utf-8")
    assert command("check", model, "--no-builtin", "done.txt").exit_code == 0
    client.ask(withdraw={"verdict": "protected", "word": "按鈕"})
    assert command("convert", model, "--no-builtin", "story.txt").stdout == wanted


def test_the_projects_own_glossary_keeps_its_other_lines(serve, project):
    (project / "ciqiao.toml").write_text('[convert]\nknown = "a.csv"\nrejected = "no.tsv"\n')
    (project / "a.csv").write_text("# 說明\ntw,cn,note\n雷射,激光,物理\n", "utf-8")
    (project / "no.tsv").write_text("cn\ttw\n软件\t軟體\n", "utf-8")
    before = {file: file.read_bytes() for file in project.iterdir()}
    client = Client(serve(story=TEXT))
    client.choose("软件", "軟體", scope="everywhere")
    assert (project / "a.csv").read_text("utf-8").startswith(before[project / "a.csv"].decode())
    assert "軟體" in client.result().text
    client.ask(undo=True)
    assert {file: file.read_bytes() for file in before} == before


def test_a_place_that_was_set_apart_stays_so(serve):
    client = Client(
        serve(story="甲说这个软件会崩溃。\n乙说这个软件会崩溃。\n丙说这个软件会崩溃。\n")
    )
    paragraphs = client.shown["paragraphs"]
    for paragraph, text, scope in zip(
        paragraphs, ["軟件", "軟體", "套件"], ["here", "here", "everywhere"], strict=True
    ):
        client.shown["paragraphs"] = [paragraph]
        client.choose("软件", text, scope=scope)
    assert re.findall("這個(..)", client.result().text) == ["軟件", "套件", "套件"]


def test_an_entry_that_no_list_can_hold_changes_nothing(serve):
    client = Client(serve(story=TEXT))
    client.choose("鼠标", "游標")
    assert "longer than" in client.choose("鼠标", "長" * 500, scope="everywhere")["error"]
    assert client.choose("鼠标", "兩\n行")["error"] == "error.request"
    assert "游標" in client.result().text


def test_typed_text_is_escaped_and_placeholders_are_kept(serve, project):
    (project / "a.json").write_text('{"软件": "这个软件 {name} 会崩溃"}', "utf-8")
    client = Client(serve("a.json"))
    assert client.choose("软件 {name}", "無")["error"] == "error.fixed"
    client.choose("软件", '"套件"')
    assert client.result().json() == {"软件": '這個"套件" {name} 會崩潰'}


def test_an_edited_file_is_not_given_out_unseen(serve, project):
    client = Client(serve(story=TEXT))
    version = client.choose("鼠标", "游標")["version"]
    (project / "story.txt").write_text(f"唉，{TEXT}", "utf-8")
    refused = client.http.get(f"{client.path}/result", params={"version": version})
    assert refused.json() == {"error": "error.changed"}
    assert [choice["stale"] for choice in client.ask()["choices"]] == [True]
    assert "移動滑鼠" in client.result().text


def test_a_record_of_format_1_opens_and_a_later_one_is_left_alone(serve, project):
    record = Shelf(project).record_of(Path("story.txt"))
    record.parent.mkdir()
    choice = '{"paragraph":"78182c46b485a20e.0","start":2,"end":4,"word":"软件","text":"套件"}'
    task = '{"mode":"convert","region":"tw"}'
    record.write_text(f'{{"format":1,"task":{task},"choices":{{"tw":[{choice}]}}}}', "utf-8")
    client = Client(serve(story=TEXT))
    assert "這個套件" in client.result().text
    record.write_text('{"format":2}')
    assert "later release" in client.choose("鼠标", "游標")["error"]
    assert record.read_text() == '{"format":2}'


def test_it_answers_only_its_own_page(serve):
    served = serve(story=TEXT)
    client = Client(served)
    assert served.listener.getsockname()[0] == "127.0.0.1"
    assert client.http.get("/", headers={"Host": f"localhost:{served.port}"}).status_code == 200
    for headers in (
        {"Host": f"other.example:{served.port}"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert client.http.get("/", headers=headers).status_code == 403
        assert client.http.post(client.path, json={}, headers=headers).status_code == 403
    client.http.headers.clear()
    assert client.http.post(client.path, json={}).status_code == 403


def test_it_touches_only_the_files_that_it_was_given(serve, project, tmp_path):
    (project / "other.txt").write_text(TEXT, "utf-8")
    client = Client(serve(story=TEXT))
    other = Shelf(project).key_of(Path("other.txt"))
    assert client.http.post(f"/documents/{other}", json={}).json() == {"error": "error.gone"}
    client.http.delete(client.path)
    query = dict(name="../../../../../story.txt", mode="convert", region="tw")
    assert (
        client.http.post("/documents", params=query, content="软件").json()["file"] == "story.txt"
    )
    assert (project / "story.txt").read_text("utf-8") == TEXT
    assert sorted(each.name for each in tmp_path.iterdir()) == ["data", "project"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.txt"], "missing.txt"),
        (["broken.json"], "broken.json"),
        (["--to", "xx"], "xx"),
        (["--to", "tw", "--for", "tw"], "not both"),
    ],
)
def test_bad_input_is_an_error_before_anything_is_served(project, model, arguments, message):
    (project / "broken.json").write_text('{"软件": ', "utf-8")
    with pytest.raises(InputError, match=message):
        command("proofread", model, *arguments, "--no-browser", "--port", 0)


def test_a_port_that_is_taken_is_named(project):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"--port {port}"):
            command("proofread", "--no-browser", "--port", port)


def test_the_command_prints_its_address_and_ends_quietly(project, model):
    arguments = ["-m", "ciqiao", "proofread", model, "--no-browser", "--port", "0"]
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    with subprocess.Popen([sys.executable, *arguments], **pipes) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            assert "Proofread" in httpx.get(address, timeout=60, trust_env=False).text
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == ("", 0)


def test_paragraphs_hold_all_the_text_and_repeats_have_their_own_keys():
    text = "甲。\r\n\r\n甲。\n" + "很长的一句话。" * 400
    paragraphs = paragraphs_of(list(block_pieces(Path(), [text])))
    assert "".join(each.text for each in paragraphs) == "".join(text.split())
    assert [each.label for each in paragraphs] == ["1", "3", "4", "4", "4"]
    assert len({each.key for each in paragraphs}) == 5


def test_likely_names_are_people_and_titles_but_not_words():
    text = "林晓雯说好。他看着林晓雯，林晓雯笑了。高兴说不上，高兴就好。她在读《数据之城》。"
    assert likely_names(text) == ["林晓雯", "数据之城"]


def test_one_glossary_serves_each_target_of_the_built_in_model(serve):
    client = Client(serve(story="软件", built_in=True))
    client.choose("软件", "套件", scope="everywhere")
    client.ask(task={"mode": "convert", "region": "hk"})
    client.choose("软件", "程式", scope="everywhere")
    for region, word in (("tw", "套件"), ("hk", "程式")):
        assert command("convert", "story.txt", "--to", region).stdout == word


def test_a_word_that_is_kept_against_the_glossary_has_the_targets_characters(serve):
    client = Client(serve(story=TEXT))
    client.choose("软件", "套件", scope="everywhere")
    assert client.ask()["paragraphs"][0]["spelt"] == "這個軟件會崩潰，移動鼠標到按鈕上。"
