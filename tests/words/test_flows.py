import polars as pl
import pytest
from typer.testing import CliRunner

from ciqiao.cli import app
from ciqiao.corpus import batches
from ciqiao.errors import InputError
from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.job import job_flow, running
from ciqiao.flows.words import learn_sides, words
from ciqiao.localise.settings_file import load_settings
from ciqiao.tasks.corpus import load_dictionary
from ciqiao.tasks.words import write_words
from ciqiao.text.script import converter
from ciqiao.words import generation
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")

COLUMNS = "word score count cohesion left_entropy right_entropy verdict accepted example"


def table(out, name="words.tsv"):
    return pl.read_csv((out / name).read_bytes(), separator="\t", infer_schema_length=None)


def accepted(out):
    return set(table(out).filter("accepted")["word"])


def run(*arguments, **options):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)


def using(dictionary, **changes):
    named = {f"words.{name}": value for name, value in changes.items()}
    return load_settings(overrides={"text.dictionary": dictionary, **named})


@pytest.fixture(scope="module")
def files(language, tmp_path_factory):
    return language.write(tmp_path_factory.mktemp("language"))


@pytest.fixture(scope="module")
def learned(prefect_server, files, tmp_path_factory):
    text, gold, dictionary = files
    out = tmp_path_factory.mktemp("learned")
    return out, words([text], str(out), gold, using(dictionary))


def test_hidden_words_are_accepted_and_little_else(learned, language):
    found, hidden = accepted(learned[0]), set(language.hidden)
    assert {"納坦雅胡", "執行緒", "阿拉伯聯合大公國"} <= found
    assert len(found & hidden) > 0.85 * len(hidden)
    assert len(found & hidden) > 0.95 * len(found)


def test_every_candidate_is_listed_best_first_and_fragments_score_low(learned, language):
    rows = table(learned[0])
    assert rows.columns == COLUMNS.split()
    assert rows["score"].is_sorted(descending=True)
    assert rows["example"].str.contains(rows["word"], literal=True).all()
    assert not set(rows["word"]) & set(language.known)
    assert rows.filter(word="納坦雅")["score"].item() < 0.1
    times = sum(line.count("執行緒") for line in language.lines)
    assert rows.filter(word="執行緒")["count"].item() == times


def test_gold_is_scored_by_iteration_and_length(files, tmp_path):
    (text, gold, dictionary), out = files, tmp_path
    summary = words([text], str(out), gold, using(dictionary, inner_iterations=10))
    scores = table(out, "word-evaluation.tsv")
    history = scores.filter(length="2+")
    assert history["step"].to_list()[:2] == ["dictionary", "inner 1"]
    assert history["recall"][0] < 0.85 < 0.97 < history["recall"][-1]
    assert [row["length"] for row in summary["evaluation"]] == scores["length"][:7].to_list()
    with Workspace.existing(out).store() as store:
        models = [row["model"] for row in store.rows("iterations/all")]
    assert models.count("words-text") == history["outer"].max() > 1
    assert models.count("words-text-inner") == history["step"].str.starts_with("inner").sum() < 20


def test_small_shards_and_no_gold_change_nothing_and_a_rerun_builds_nothing(
    learned, files, tmp_path
):
    overrides = {"text.dictionary": files[2], "run.shard_characters": 30_000}
    for _ in range(2):
        summary = words([files[0]], str(tmp_path), None, load_settings(overrides=overrides))
    assert summary["checkpoints"]["built"] == 0
    assert (tmp_path / "words.tsv").read_bytes() == (learned[0] / "words.tsv").read_bytes()


def test_many_batches_and_a_small_sample_find_the_same_words(learned, files, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 60_000)
    monkeypatch.setattr(generation, "SAMPLE_CHARACTERS", 15_000)
    overrides = {"text.dictionary": files[2], "run.shard_characters": 30_000}
    words([files[0]], str(tmp_path), None, load_settings(overrides=overrides))
    assert len(accepted(tmp_path) ^ accepted(learned[0])) < 0.1 * len(accepted(learned[0]))


def test_the_rounds_stop_once_the_words_settle(files, tmp_path):
    summary = words([files[0]], str(tmp_path), None, using(files[2], validation="thresholds"))
    assert summary["outcome"].startswith("converged")


def test_the_papers_thresholds_find_long_words_and_the_caps_are_reported(files, tmp_path, capsys):
    settings = using(
        files[2], validation="thresholds", min_cohesion=3, outer_iterations=1, max_candidates=100
    )
    summary = words([files[0]], str(tmp_path), None, settings)
    assert summary["outcome"] == "stopped at the cap of 1 iteration"
    assert "Raise words.max_candidates" in capsys.readouterr().err
    assert "阿拉伯聯合大公國" in accepted(tmp_path)
    assert set(table(tmp_path).filter("accepted")["verdict"]) == {"correct"}


@pytest.mark.parametrize("text", ["好", "今天下雨。\n明天放晴。\nhello", "哈" * 500])
def test_next_to_no_text_gives_a_table(text, files, tmp_path):
    (tmp_path / "text.txt").write_text(text, "utf-8")
    summary = words([str(tmp_path / "text.txt")], str(tmp_path / "out"), None, using(files[2]))
    assert summary["accepted"] == 0
    assert table(tmp_path / "out").columns == COLUMNS.split()


def test_two_sides_are_learned_at_once_each_in_its_own_spelling(files, language, tmp_path):
    simplified = tmp_path / "cn.txt"
    lines = ("".join(line) for line in language.lines[:2000])
    simplified.write_text(converter("t2s").convert("\n".join(lines)), "utf-8")
    settings = using(files[2], outer_iterations=1)

    @job_flow
    def both():
        with running("both", str(tmp_path / "out"), settings) as run:
            dictionary = load_dictionary(
                run.workspace, settings.text.dictionary, None, settings.read
            )
            corpora = read_corpora(
                run.workspace, {"a": [str(simplified)], "b": files[:1]}, settings
            )
            folders = learn_sides(run.workspace, corpora, dictionary, settings)
            write_words(run.workspace, folders, folders["a"])
            return dictionary.lexicon().words, folders["a"].lexicon().words

    before, after = both()
    assert after[: len(before)].equals(before)
    assert "执行绪" in after
    rows = table(tmp_path / "out").filter("accepted").select("word", "side").rows()
    assert {("执行绪", "a"), ("執行緒", "b")} <= set(rows)


@pytest.mark.parametrize(
    ("name", "value"), [("patterns", ["所谓"]), ("patterns", ["{}"]), ("density_range", [2, 1])]
)
def test_senseless_settings_are_refused(name, value):
    with pytest.raises(InputError, match=f"words.{name}"):
        load_settings(overrides={f"words.{name}": value})


def test_the_words_command_shows_the_best_words(files, tmp_path):
    done = run("words", files[0], "--dictionary", files[2], "--min-count", 200, "--out", tmp_path)
    assert table(tmp_path)["word"][0] in done.stdout
    assert "too few examples" in done.stderr


def test_the_segment_command_cuts_text_files_and_standard_input(learned, tmp_path):
    (tmp_path / "big5.txt").write_text("在執行緒\r\n", "big5")
    arguments = "--text", "执行绪的", tmp_path / "big5.txt", "-", "--encoding", "big5"
    done = run("segment", learned[0], *arguments, "--separator", "/", input="a+b")
    assert done.stdout == "执行绪/的\n在/執行緒\na/+/b\n"


def test_segment_needs_a_learned_dictionary(cli, tmp_path):
    with Workspace(tmp_path).store(write=True):
        pass
    done = cli("segment", tmp_path, "--text", "好")
    assert done.returncode == 2
    assert "holds no learned dictionary" in done.stderr
