import shutil

import polars as pl
import pytest
from typer.testing import CliRunner

from ciqiao.abbreviations.expanding.expander import Expander
from ciqiao.abbreviations.stored import accepted_abbreviations
from ciqiao.cli import app
from ciqiao.corpus import batches
from ciqiao.errors import InputError, WorkspaceError
from ciqiao.flows.abbreviations import abbreviate, abbreviations
from ciqiao.localise.settings_file import load_settings
from ciqiao.text.script import converter
from ciqiao.words.segmenter import LearnedSegmenter
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")

PLANTED = {("港", "香港"), ("股", "股票"), ("央行", "中央銀行")}
TAUGHT = [("大", "大聯盟"), ("學", "大學")]


def write(file, lines):
    file.write_text("\n".join(lines), "utf-8")
    return str(file)


def result(out):
    return pl.read_csv(
        out / "abbreviations.tsv", separator="\t", schema_overrides={"accepted": pl.Boolean}
    )


def accepted(out):
    return set(result(out).filter("accepted").select("abbr", "full").rows())


@pytest.fixture(scope="module")
def mined(prefect_server, tmp_path_factory, planted_lines):
    folder = tmp_path_factory.mktemp("mined")
    source = write(folder / "text.txt", planted_lines)
    return folder / "out", source, abbreviations([source], str(folder / "out"), segmented=True)


@pytest.fixture(scope="module")
def expander(mined):
    return Expander.load(Workspace.existing(mined[0]))


@pytest.fixture
def mine(save):
    """Segmented text needs no dictionary, and jieba's takes as long as the rest of a small job."""

    def job(source, out, **options):
        named = {f"abbreviations.{name}": value for name, value in options.items()}
        settings = load_settings(overrides={"text.dictionary": save("words.txt", "好"), **named})
        abbreviations([source], str(out), segmented=True, settings=settings)

    return job


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_planted_pairs_are_accepted_and_coincidences_are_not(mined):
    out, _, summary = mined
    rows = result(out)
    assert rows.columns == ["abbr", "full", "score", "accepted", "count", "example"]
    assert {pair for pair in accepted(out) if pair[0] != "台大"} == PLANTED
    assert {"台灣大學", "台灣大聯盟"} <= set(rows.filter(abbr="台大")["full"])
    assert rows.filter(abbr="發展", full="發動汽車展覽")["accepted"].to_list() == [False]
    assert rows["score"].is_sorted(descending=True)
    assert rows["example"].str.contains(rows["abbr"], literal=True).all()
    assert summary["recovery"].startswith("converged")
    assert summary["pairs_by_iteration"][-1] == 2


@pytest.mark.slow
def test_a_second_run_redoes_only_what_changed(mined):
    out, source, _ = mined
    before = (out / "abbreviations.tsv").read_bytes()
    summary = abbreviations([source], str(out), segmented=True)
    assert summary["checkpoints"]["built"] == 0
    settings = load_settings(overrides={"abbreviations.min_count": 3})
    summary = abbreviations([source], str(out), segmented=True, settings=settings)
    assert 0 < summary["checkpoints"]["built"] <= 4
    abbreviations([source], str(out), segmented=True)
    assert (out / "abbreviations.tsv").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("考上台大校長", "考上 台灣大學 校長"),
        ("加盟台大投手", "加盟 台灣大聯盟 投手"),
        ("质疑央行升息3.5%", "质疑 中央銀行 升息 3.5 %"),
        ("抵達港\n買進股", "抵達 香港 \n 買進 股票"),
        ("擴建港口Port😀", "擴建 港口 Port 😀"),
        ("", ""),
    ],
)
def test_expand_cuts_and_restores_by_context(expander, text, expected):
    words = expander.expand(text)
    assert "".join(words["word"]) == text
    assert " ".join(full or word for word, full in words.rows()) == expected


def test_segment_cuts_as_expand_does_and_needs_no_checkpoint(mined, tmp_path):
    shutil.copy(mined[0] / "ciqiao.duckdb", tmp_path)
    workspace, text = Workspace.existing(tmp_path), "台上台下都質疑央行"
    words = LearnedSegmenter.load(workspace).words(text)
    assert words == ["台上台下", "都", "質疑", "央行"]
    assert Expander.load(workspace).expand(text)["word"].to_list() == words
    assert set(accepted_abbreviations(workspace)) == accepted(mined[0])


def test_many_batches_find_the_same_pairs(mine, mined, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 15_000)
    mine(mined[1], tmp_path)
    rows, whole = result(tmp_path), result(mined[0])
    assert accepted(tmp_path) >= PLANTED
    assert set(rows["abbr", "count"].rows()) == set(whole["abbr", "count"].rows())
    assert rows["example"].str.contains(rows["abbr"], literal=True).all()


def test_undecodable_text_is_refused(expander):
    with pytest.raises(InputError, match="UTF-8"):
        expander.expand("央行\udcff")


def test_training_pairs_raise_the_roots_that_follow_them(mine, mined, tmp_path):
    """In these pairs a league is always 大, and a university never."""
    rows = [f"{c}{short}\t{c}{full}" for c in "美日韓英法德澳加" for short, full in TAUGHT]
    mine(mined[1], tmp_path, train=write(tmp_path / "pairs.tsv", rows))
    before, after = (
        dict(result(out).filter(abbr="台大").select("full", "score").rows())
        for out in (mined[0], tmp_path)
    )
    assert (max(before, key=before.get), max(after, key=after.get)) == ("台灣大學", "台灣大聯盟")
    assert after["台灣大聯盟"] > 2 * before["台灣大聯盟"]


def test_the_expand_command(mined):
    done = run("expand", mined[0], "詢問央行總裁")
    assert done.stdout.split("\n") == ["詢問 中央銀行 總裁", "", "abbr  full", "央行  中央銀行", ""]


def test_raw_simplified_text_with_a_dictionary(tmp_path, planted_lines):
    simplified = converter("t2s").convert
    lines = list(map(simplified, planted_lines))
    words = write(
        tmp_path / "words.txt", sorted({w for line in lines for w in line.split() if len(w) > 1})
    )
    source = write(tmp_path / "text.txt", [line.replace(" ", "") for line in lines])
    abbreviations(
        [source], str(tmp_path), settings=load_settings(overrides={"text.dictionary": words})
    )
    assert ("央行", "中央银行") in accepted(tmp_path)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["你好"], set()),
        (["海洋 研究所 （ 简称 海研所 ）", "天", "好 天气"], {("海研所", "海洋研究所")}),
    ],
)
def test_a_few_lines_are_enough_to_run(mine, tmp_path, lines, expected):
    mine(write(tmp_path / "text.txt", lines), tmp_path)
    assert accepted(tmp_path) == expected
    words = Expander.load(Workspace.existing(tmp_path)).expand("海研所")
    assert set(words.drop_nulls().rows()) == expected


def test_the_abbreviate_command(tmp_path):
    forms = write(tmp_path / "forms.txt", ["台灣大學", "環境保護", "上海"])
    pairs = write(tmp_path / "pairs.tsv", ["abbr\tfull", "滬\t上海"])
    done = run("abbreviate", forms, "--train", pairs, "--out", tmp_path)
    assert "Abbreviated 3 of 3 full forms" in done.stdout
    assert result(tmp_path).unique("full", keep="first", maintain_order=True)["abbr"].to_list() == [
        "台大",
        "環保",
        "滬",
    ]
    with pytest.raises(WorkspaceError, match="no mined abbreviations"):
        Expander.load(Workspace.existing(tmp_path))
    with pytest.raises(InputError, match="overwritten"):
        abbreviate(str(tmp_path / "abbreviations.tsv"), str(tmp_path))


def test_an_unknown_submodel_is_refused(tmp_path, cli):
    done = cli("abbreviations", "text.txt", "--out", tmp_path, "--submodels", "length,tone")
    assert done.returncode == 2
    assert "abbreviations.submodels" in done.stderr
