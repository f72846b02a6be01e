"""The model file, the converter that a workspace keeps, and the table that OpenCC gets."""

import io
import json
import random
import zipfile

import numpy as np
import pytest
from opencc import OpenCC

from ciqiao import InputError, load_converter, load_settings
from ciqiao.convert.archive import HEADER
from ciqiao.exports.writing import export
from ciqiao.training import building
from ciqiao.training.cache import kept_samples
from ciqiao.workspace import Workspace

TEXT = "编写程序的工程师，移动鼠标。\n依照法律程序办理，她的头发"


@pytest.fixture(scope="module")
def model(senses, plain, tmp_path_factory):
    (file,) = export(senses, tmp_path_factory.mktemp("model"), ["model"]).files
    return file


def members(model):
    with zipfile.ZipFile(model) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(model, file, changed):
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in (members(model) | changed).items():
            archive.writestr(name, content)
    return file


def opencc(workspace, folder, **options):
    export(workspace, folder, ["opencc"], **options)
    return [OpenCC(str(folder / f"opencc/{name}.json")).convert for name in ("cn2tw", "tw2cn")]


def test_a_model_file_converts_as_its_workspace_and_holds_nothing_private(
    model, plain, senses, asking
):
    loaded = load_converter(model, settings=asking(builtin=False))
    assert loaded.convert(TEXT) == plain.convert(TEXT) != TEXT
    assert [change.evidence for change in loaded.check(TEXT)] == [None, None]
    everything = b"".join(members(model).values())
    for private in ("/private", str(senses.root), "只有語料", "只有语料", "移動滑鼠到"):
        assert private.encode() not in everything


def test_a_model_file_holds_the_users_lists(senses, tmp_path):
    lists = dict(known=[("头发", "秀髮")], rejected=[("鼠标", "滑鼠")])
    (file,) = export(senses, tmp_path, ["model"], **lists).files
    assert load_converter(file).convert("鼠标，头发，软件") == "鼠標，秀髮，軟體"


def test_a_converter_is_kept_until_the_pairs_change(fill_workspace, model, tmp_path, capsys):
    workspace = fill_workspace(tmp_path / "work")
    assert kept_samples(workspace) is None
    (again,) = export(workspace, tmp_path, ["model"]).files
    assert again.read_bytes() == model.read_bytes()
    load_converter(workspace.root)
    assert capsys.readouterr().err.count("Building") == 1
    sample = next(each for each in kept_samples(workspace) if each["word"] == "鼠标")
    assert (sample["to"], sample["replacement"]) == ("tw", "滑鼠")

    fill_workspace(workspace.root, {("头发", "秀髮"): None}, known=[("头发", "秀髮")])
    assert kept_samples(workspace) is None
    assert load_converter(workspace.root).convert("头发") == "秀髮"
    assert len(list(workspace.converters.root.glob("[!.]*"))) == 1


def test_a_converter_that_cannot_fit_its_memory_is_not_built_but_a_kept_one_loads(
    fill_workspace, senses, plain, tmp_path, monkeypatch
):
    monkeypatch.setattr(building, "BYTES_A_CHARACTER", 10_000)
    workspace = fill_workspace(tmp_path)
    settings = load_settings(overrides={"run.memory_gb": 1, "convert.opencc_phrases": False})
    with pytest.raises(InputError, match=r"needs about 1.\d GB, and run.memory_gb is 1"):
        load_converter(workspace.root, settings=settings)
    with pytest.raises(InputError, match="needs about"):
        export(workspace, None, ["model"], settings=settings)
    settings = load_settings(overrides={"run.memory_gb": 1})
    assert load_converter(senses.root, settings=settings).convert("软件") == "軟體"


def test_a_bad_model_file_is_named(model, tmp_path):
    def array(values, **options):
        np.save(content := io.BytesIO(), values, **options)
        return content.getvalue()

    header, counts = json.loads(members(model)[HEADER]), members(model)["cn-tw/0/counts.tsv"]
    for changed, cause in [
        ({HEADER: json.dumps(header | {"format": 99})}, "Upgrade ciqiao"),
        ({HEADER: "[]"}, "damaged"),
        ({HEADER: json.dumps(header | {"scorer": {"inertia": {}}})}, "damaged"),
        (
            {"cn-tw/0/counts.tsv": counts + "软件\t軟體\t-1\t1\t1\t1\n".encode()},
            r"damaged \(cn-tw/0/counts",
        ),
        ({"cn-tw/0/counts.tsv": counts + b"a\tb\n"}, "damaged"),
        ({"cn-tw/0/weights.npy": array(np.zeros(3, np.uint16))}, "damaged"),
        ({"cn-tw/0/keys.npy": array(np.array([{}]), allow_pickle=True)}, "damaged"),
    ]:
        with pytest.raises(InputError, match=rf"bad\.model.*{cause}"):
            load_converter(rewritten(model, tmp_path / "bad.model", changed)).convert(TEXT)

    draw, whole = random.Random(0), model.read_bytes()
    for at in (0, 3, draw.randrange(len(whole)), len(whole) - 1):
        (tmp_path / "bad.model").write_bytes(whole[:at])
        with pytest.raises(InputError, match=r"bad\.model"):
            load_converter(tmp_path / "bad.model")


def test_opencc_gets_only_what_holds_without_context(senses, plain, tmp_path):
    forth, back = opencc(senses, tmp_path)
    assert (
        forth("鼠标垫，终端，终端机，法律程序，人民币")
        == "滑鼠墊，終端機，終端機，法律程序，人民幣"
    )
    assert forth("台湾") == "台灣" != OpenCC("s2tw").convert("台湾")
    assert back("滑鼠墊和記憶體，頭髮") == "鼠标垫和内存，头发"
    assert opencc(senses, tmp_path, all_pairs=True)[0]("法律程序，人民币") == "法律程式，新台幣"


def test_opencc_applies_known_pairs_to_whole_words_in_every_spelling(senses, plain, tmp_path):
    known = [("性能", "效能"), ("全局", "全域"), ("内存", "記憶體"), ("代码", "程式碼")]
    known += [("U盘", "隨身碟"), ("控制面板", "控制台"), ("出租車", "计程车")]
    forth, back = opencc(senses, tmp_path, known=known, only_known=True)
    carved = "国内存在，女性能够，现代码头，国家安全局，用CPU盘点，软件"
    assert forth(carved) == OpenCC("s2tw").convert(carved)
    assert forth("实现代码的性能，全局内存") == "實現程式碼的效能，全域記憶體"
    assert forth("U盘u盘，Ｕ盘，出租车司机") == "隨身碟隨身碟，隨身碟，計程車司機"
    assert back("控制台，控制臺，計程車") == "控制面板，控制面板，出租车"


@pytest.mark.parametrize("has_builtin", [True, False])
def test_a_workspace_with_no_pairs_and_no_text_applies_the_users_own(tmp_path, has_builtin):
    workspace = Workspace(tmp_path / "empty")
    with workspace.locked():
        workspace.prepare()
    settings = load_settings(overrides={"convert.builtin": has_builtin})
    converter = load_converter(workspace.root, settings=settings)
    assert converter.convert("头发和鼠标") == ("頭髮和滑鼠" if has_builtin else "頭髮和鼠標")
    forth, back = opencc(workspace, tmp_path, known=[("内存", "記憶體")], settings=settings)
    assert (forth("国内存在内存"), back("記憶體")) == ("國內存在記憶體", "内存")
