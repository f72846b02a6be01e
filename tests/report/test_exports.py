"""Exports, loaded into the tools that they are for."""

import csv
import shutil

import jieba
import polars as pl
import pytest
from opencc import OpenCC
from translate.storage.tbx import tbxfile

from ciqiao.errors import CiqiaoError
from ciqiao.exports.writing import export
from ciqiao.formats.lists import read_pairs
from ciqiao.settings.read import ReadSettings
from ciqiao.workspace import Workspace


@pytest.fixture(scope="module")
def exports(workspace, cli):
    done = cli("export", workspace.root, "--all")
    assert (done.returncode, done.stdout.split("\n")[0]) == (0, "Exported 6 pairs.")
    return workspace.root / "exports"


def exported_pairs(folder):
    return read_pairs(folder / "pairs.csv", ReadSettings())


def test_a_pair_that_needs_a_bridge_is_exported_only_when_asked_for(make_workspace, pairs):
    workspace, formats = make_workspace(), ["csv", "solr", "tbx", "jieba"]
    with workspace.store(write=True) as store:
        store.replace("bridges", pl.DataFrame({"rank": [1], "via": [list(pairs[1])]}))

    def files_with_it(**options):
        files = export(workspace, None, formats, **options).files
        return {file.name for file in files if pairs[0][1] in file.read_text("utf-8")}

    assert "abbreviation: 1 pair." in export(workspace, None, formats).remarks[-1]
    assert files_with_it() == set()
    assert {"pairs.csv", "synonyms.txt", "terms.tbx"} <= files_with_it(all_pairs=True)
    assert files_with_it(known=pairs[:1]) == files_with_it(all_pairs=True)


def test_opencc_converts_terms_and_script_both_ways(exports, tmp_path, capfd):
    moved = shutil.copytree(exports / "opencc", tmp_path / "moved")
    cn, tw = "这个软件里的文档和文件，鼠标头发", "這個軟體裡的文件和檔案，滑鼠頭髮"
    assert OpenCC(str(moved / "cn2tw.json")).convert(cn) == tw
    assert OpenCC(str(moved / "tw2cn.json")).convert(tw) == cn
    assert capfd.readouterr().err == ""


def test_opencc_takes_several_partners_and_spaces(workspace, tmp_path):
    export(
        workspace,
        tmp_path,
        ["opencc"],
        known=[("软件", "軟件包"), ("U 盘", "USB 隨身碟")],
        all_pairs=True,
    )
    converted = OpenCC(str(tmp_path / "opencc/cn2tw.json")).convert("软件U 盘")
    assert converted == "軟件包USB\xa0隨身碟"


def test_jieba_keeps_terms_and_accepted_words_whole(exports, tmp_path):
    (tmp_path / "small.txt").write_text("硬碟 100\n雲端 100\n的 100\n", "utf-8")
    tokenizer = jieba.Tokenizer(str(tmp_path / "small.txt"))
    tokenizer.tmp_dir = str(tmp_path)
    text = "雲端硬碟的滑鼠這一個"
    assert tokenizer.lcut(text, HMM=False)[:4] == ["雲端", "硬碟", "的", "滑"]
    with (exports / "jieba.txt").open("rb") as file:
        tokenizer.load_userdict(file)
    assert tokenizer.lcut(text, HMM=False) == ["雲端硬碟", "的", "滑鼠", "這", "一", "個"]


def test_translate_toolkit_reads_the_tbx(exports, pairs):
    units = tbxfile.parsestring((exports / "terms.tbx").read_bytes()).units
    assert [(unit.source, unit.target) for unit in units] == pairs
    assert units[0].getnotes() == "different word, confidence 0.90"


@pytest.mark.parametrize("tags", ["zh-Hans,zh-Hant", "zh_Hans, zh_Hant"])
def test_a_reader_finds_terms_by_the_chosen_tags(workspace, tmp_path, cli, pairs, tags):
    options = ["--format", "tbx", "--language-tags", tags, "--out", tmp_path]
    assert cli("export", workspace.root, *options).returncode == 0
    units = tbxfile.parsestring((tmp_path / "terms.tbx").read_bytes(), "zh_Hant", "zh_Hans").units
    assert [(unit.target, unit.source) for unit in units] == pairs


def test_what_a_tool_cannot_hold_is_left_out_and_counted(workspace, tmp_path):
    known = [("软件", "軟體"), ("坏\ufffe字", "壞字"), ("安娜·卡列尼娜", "安娜‧卡列妮娜")]
    done = export(workspace, tmp_path, ["solr", "jieba", "tbx"], known=known, only_known=True)
    counts = ["synonyms.txt leaves out 1 pair", "jieba.txt leaves out 3", "terms.tbx leaves out 1"]
    assert [said[: len(count)] for said, count in zip(done.remarks, counts, strict=True)] == counts
    synonyms = (tmp_path / "synonyms.txt").read_text("utf-8")
    assert synonyms == "软件, 軟體\n安娜 卡列尼娜, 安娜 卡列妮娜\n"
    assert (tmp_path / "jieba.txt").read_text("utf-8").split() == ["软件", "軟體", "壞字"]
    units = tbxfile.parsestring((tmp_path / "terms.tbx").read_bytes()).units
    assert [(unit.source, unit.target) for unit in units] == [known[0], known[2]]


def test_synonyms_hold_no_syntax_of_solrs(exports, pairs):
    lines = (exports / "synonyms.txt").read_text("utf-8").splitlines()
    assert lines == [", ".join(pair) for pair in pairs[:4]]
    assert (exports / "abbreviation-synonyms.txt").read_text("utf-8") == "臺大, 臺灣大學\n"


def test_the_csv_holds_no_formula_and_reads_back(exports, pairs):
    text = (exports / "pairs.csv").read_text("utf-8")
    assert text.startswith("\ufeffcn,tw,")
    assert list(csv.reader(text.splitlines()))[5][:3] == ["'=1+1", '\'@甲,"乙"=>丙', "-5.0000"]
    assert exported_pairs(exports) == pairs


def test_decisions_and_a_threshold_choose_the_pairs(workspace, tmp_path, cli, pairs):
    (tmp_path / "known").write_text("cn,tw\n文檔,文件\n激光,雷射\n", "utf-8")
    (tmp_path / "rejected").write_text("cn,tw\n软件,软体\n", "gbk")
    lists = ["--known", tmp_path / "known", "--rejected", tmp_path / "rejected"]
    options = ["--format", "CSV", "--out", tmp_path / "out", "--min-confidence", 0.75]
    assert cli("export", workspace.root, *lists, *options).returncode == 0
    assert [file.name for file in (tmp_path / "out").glob("[!.]*")] == ["pairs.csv"]
    assert exported_pairs(tmp_path / "out") == [pairs[3], ("激光", "雷射"), pairs[1]]
    export(workspace, tmp_path, known=pairs[2:3], only_known=True)
    assert exported_pairs(tmp_path) == pairs[2:3]
    assert (tmp_path / "jieba.txt").read_text("utf-8").split() == list(pairs[2])


def test_a_workspace_without_pairs_exports_what_it_has(words_only, tmp_path):
    names = [file.name for file in export(words_only, tmp_path).files]
    assert names == ["abbreviation-synonyms.txt", "jieba.txt"]
    with pytest.raises(CiqiaoError, match="no results to export as tbx"):
        export(words_only, tmp_path, ["tbx"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": ["xls"]}, "xls: no such format"),
        ({"language_tags": ["zh-Hant", "zh_hant"]}, "two different tags"),
        ({"language_tags": ["zh-Hans", "繁體"]}, "two different tags"),
        ({"min_confidence": 1}, "none of the 6 pairs"),
    ],
)
def test_options_that_cannot_be_met(workspace, tmp_path, options, message):
    with pytest.raises(CiqiaoError, match=message):
        export(workspace, tmp_path, **options)


def test_a_file_in_the_folders_place_is_left_alone(workspace, tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(CiqiaoError, match="cannot be written to"):
        export(workspace, tmp_path / "taken")
    assert (tmp_path / "taken").read_text() == "mine"


def test_nothing_of_the_users_is_lost(workspace, tmp_path, cli):
    table, words = tmp_path / "pairs.csv", tmp_path / "jieba.txt"
    words.write_text("mine")
    with pytest.raises(CiqiaoError, match=r"jieba\.txt: not written by ciqiao"):
        export(workspace, tmp_path)
    assert list(tmp_path.iterdir()) == [words]

    export(workspace, tmp_path, ["csv"])
    edited = "cn,tw\n激光,雷射\n"
    table.write_text(edited, "utf-8")
    done = cli("export", workspace.root, "--format", "csv", "--known", table, "--out", tmp_path)
    assert done.returncode == 2 and "both input and output" in done.stderr
    export(workspace, tmp_path, ["csv"])
    assert (tmp_path / "pairs.kept-1.csv").read_text("utf-8") == edited


def test_any_two_regions_are_exported_under_their_own_names(tmp_path, cli):
    with Workspace(tmp_path).store(write=True) as store:
        for rename in ("tw TO hk", "cn TO tw"):
            store.connection.execute(f"ALTER TABLE pairs RENAME {rename}").fetchall()
    (tmp_path / "known.csv").write_text("hk,tw\n的士,計程車\n", "utf-8")
    options = ["--known", tmp_path / "known.csv", "--format", "solr,jieba,tbx,csv"]
    assert cli("export", tmp_path, *options).returncode == 0
    files = {file.name: file.read_text("utf-8-sig") for file in (tmp_path / "exports").iterdir()}
    (unit,) = tbxfile.parsestring(files["terms.tbx"], "zh-HK", "zh-TW").units
    assert (unit.source, unit.target) == ("的士", "計程車")
    assert (files["synonyms.txt"], files["jieba.txt"]) == ("計程車, 的士\n", "計程車\n的士\n")
    (row,) = csv.DictReader(files["pairs.csv"].splitlines())
    assert (row["tw"], row["hk"]) == ("計程車", "的士")


def test_a_pair_cannot_be_both_known_and_rejected(workspace, tmp_path, cli):
    yes, no = tmp_path / "yes", tmp_path / "no"
    yes.write_text("cn,tw\n软件,軟體\n", "utf-8")
    no.write_text("cn,tw\n軟件,软体\n", "utf-8")
    done = cli("export", workspace.root, "--known", yes, "--rejected", no)
    assert done.returncode == 2 and "软件 / 軟體 is both known" in done.stderr


def test_a_later_export_removes_what_it_no_longer_makes(workspace, tmp_path):
    def names():
        return {file.name for file in tmp_path.glob("[!.]*")}

    export(workspace, tmp_path, ["solr", "csv"])
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "solr-field-type.json").write_text("edited")
    # Lucene takes none of these terms, so there is nothing for the engines' settings to load.
    done = export(workspace, tmp_path, ["solr"], known=[("C#语言", "C#語言")], only_known=True)
    assert names() == {"synonyms.txt", "solr-field-type.json", "pairs.csv", "notes.txt"}
    assert (tmp_path / "solr-field-type.json").read_text() == "edited"
    assert [said.startswith("Removed") for said in done.remarks[:3]] == [True, True, False]
    assert "It was changed, so it stays" in done.remarks[2]


@pytest.mark.parametrize("record", [None, "[1]", '{"own csv": [1]}', "{"])
def test_what_another_workspace_exported_stays(workspace, words_only, tmp_path, record):
    first = export(workspace, tmp_path, ["solr", "csv"]).files
    if record:
        (tmp_path / ".ciqiao-exports.json").write_text(record)
    export(words_only, tmp_path)
    assert all(file.exists() for file in first)
