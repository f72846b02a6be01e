import pytest

from ciqiao.errors import InputError
from ciqiao.flows import pairs
from ciqiao.flows.preflight import check_inputs
from ciqiao.localise.settings_file import load_settings

MINE = {"cn": ["text.txt"], "hk": ["text.txt"]}
TEXT = {"sources": ["text.txt"]}
# Faulty as a term list, a pair list, a dictionary and a text cut into words.
FAULTY = "长" * 201


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    for name, text in {"text.txt": "软件", "faulty.txt": FAULTY, "empty.txt": ""}.items():
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path


@pytest.mark.parametrize("file", ["~/faulty.txt", "missing.txt", "."])
@pytest.mark.parametrize(
    ("job", "place"),
    [
        *((MINE, f"align.{name}") for name in ("known", "rejected", "gold")),
        (MINE, "papers.stop_words"),
        (MINE, "text.dictionary"),
        (MINE, "hk_terms"),
        (MINE, "gold"),
        (TEXT, "text.user_dictionary"),
        (TEXT, "gold"),
        (TEXT | {"segmented": False}, "abbreviations.train"),
        ({}, "file"),
    ],
)
def test_every_list_of_every_job_is_read(job, place, file):
    overrides, parameters = ({place: file}, {}) if "." in place else ({}, {place: file})
    with pytest.raises(InputError, match=r"faulty\.txt[:,] |missing\.txt: No such|\.: a folder"):
        check_inputs(load_settings(overrides=overrides), job | parameters)


def test_answers_may_not_be_empty_but_rejections_may():
    assert check_inputs(load_settings(overrides={"align.rejected": "empty.txt"}), MINE) == []
    with pytest.raises(InputError, match="holds no pairs"):
        check_inputs(load_settings(overrides={"align.gold": "empty.txt"}), MINE)


def test_a_list_is_read_again_once_it_changes(folder):
    settings = load_settings(overrides={"align.known": "known.csv"})
    (folder / "known.csv").write_text("大陆,香港\n软件,軟件", "utf-8")
    for _ in range(2):
        (warning,) = check_inputs(settings, MINE)
        assert "'大陆, 香港' is taken for the header" in warning
    (folder / "known.csv").write_text("cn,hk\n大陆,香港\n软件,軟件", "utf-8")
    assert check_inputs(settings, MINE) == []


def test_a_flow_that_is_started_directly_checks_first_too(folder, prefect_server):
    settings = load_settings(overrides={"align.gold": "faulty.txt"})
    with pytest.raises(InputError, match=r"faulty\.txt"):
        pairs.mine(cn=["text.txt"], tw=["text.txt"], out="work", settings=settings)
    assert not (folder / "work").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a = " + "[" * 5000 + "]" * 5000, "nested more than"),
        ("a = " + "{b = " * 5000 + "1" + "}" * 5000, "nested more than"),
        ("a." * 50_000 + "b = 1", "nested more than"),
        ("[" + "a." * 50_000 + "b]", "nested more than"),
        ("a = " + "9" * 5000, "not valid TOML"),
        ("#" * (2 << 20), "larger than 1 MB"),
        ("[run]\nmemory_gb = inf", "run.memory_gb: .* finite"),
        ("[read]\nmodel = 'em'", "Did you mean align.model"),
        ("[align]\nmin_cuont = 3", "Did you mean align.min_count"),
        ('[read]\nencoding = "utf\\u0000"', "no encoding is called"),
        ("[read]\nencoding = 'idna'", "no encoding is called"),
        ('[align]\nknown = "a\\u0000"', "align.known: .* no file's name"),
    ],
    ids=range(12),
)
def test_faulty_settings_files_get_their_cause(save, content, cause):
    with pytest.raises(InputError, match=rf"settings\.toml: .*{cause}"):
        load_settings(save("settings.toml", content))
