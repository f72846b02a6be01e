import polars as pl
import pytest

from ciqiao.corpus.checks import check_sides
from ciqiao.corpus.shards import shards_in, write_shards
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS
from ciqiao.text.script import converter

TEXTS = {
    "cn": [f"{number}号出租车在中国的马路上开过。" for number in range(10)],
    "tw": [f"台灣的第{number}輛計程車已經來了。" for number in range(10)],
    "hk": [f"香港有{number}架的士喺度等緊車。" for number in range(10)],
}


@pytest.fixture
def check(tmp_path):
    def shards(name, lines):
        part, folder = tmp_path / f"{name}.parquet", tmp_path / name
        folder.mkdir()
        pl.DataFrame({"source": name, "line": 1, "text": lines}).write_parquet(part)
        write_shards([part], folder, 100)
        return shards_in(folder)

    return lambda **sides: check_sides(
        {REGIONS[name]: shards(name, lines) for name, lines in sides.items()}
    )


@pytest.mark.parametrize("names", [("cn", "tw"), ("cn", "hk"), ("tw", "hk")])
def test_right_sides_pass_in_silence(check, names):
    english = [f"Error {number}: the file could not be opened for reading" for number in range(50)]
    assert check(**{name: TEXTS[name] + english for name in names}) == []


def test_swapped_scripts_stop_the_job(check):
    with pytest.raises(InputError, match=r"look swapped.* Exchange --cn and --hk"):
        check(cn=TEXTS["hk"], hk=TEXTS["cn"])


def test_sides_of_one_script_are_told_by_the_places_that_they_name(check):
    (warning,) = check(tw=TEXTS["hk"], hk=TEXTS["tw"])
    assert "look swapped" in warning


def test_one_side_in_the_wrong_script_is_named(check):
    (warning,) = check(tw=TEXTS["tw"], hk=TEXTS["cn"])
    assert "the hk corpus is in Simplified" in warning


def test_a_converted_copy_is_the_same_text(check):
    copied = [converter("s2tw").convert(line) for line in TEXTS["cn"][:8]]
    (warning,) = check(cn=TEXTS["cn"], tw=TEXTS["tw"] + copied[::-1])
    assert "largely the same text: 80% of the cn corpus is in the tw corpus" in warning
