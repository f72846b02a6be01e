"""The READMEs show real output, and each Chinese one is in its region's wording."""

import re
from pathlib import Path

import pytest
from opencc import OpenCC

import ciqiao

ROOT = Path(__file__).parents[2]
READMES = {"en": "README.md", "cn": "README.zh-CN.md", "tw": "README.zh-TW.md"}
REPORT_PHRASES = {"cn": "zh-Hans.json", "tw": "zh-Hant.json"}


def text_of(language):
    return (ROOT / READMES[language]).read_text("utf-8")


def comparison_in(language):
    """A text, OpenCC's version, and ciqiao's without and with the demo's translations."""
    block = re.search(r"```text\n([^`]*)```", text_of(language))[1]
    return [line.split()[-1] for line in block.splitlines()]


@pytest.mark.slow
def test_the_comparison_with_opencc_is_real(tutorial_folder):
    text, theirs, builtin, mined = comparison_in("en")
    assert theirs == OpenCC("s2twp").convert(text)
    assert builtin == ciqiao.load_converter().convert(text, "tw")
    assert mined == ciqiao.load_converter(tutorial_folder / "ciqiao-demo").convert(text, "tw")


@pytest.mark.parametrize("region", ["cn", "tw"])
def test_a_translation_has_the_same_commands_links_and_figures(region):
    def facts(language):
        text = text_of(language)
        blocks = re.findall(r"```sh\n([^`]*)```", text)
        commands = [re.sub("#.*", "", block).split() for block in blocks]
        figures = sorted(re.findall(r"\d+\.\d+|\d+%", text))
        return commands, figures, re.findall(r"\(docs/[^)]*\.md", text), comparison_in(language)

    assert facts(region) == facts("en")


def test_the_headline_figures_are_those_of_the_benchmarks():
    benchmarks = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    figures = re.findall(r"(?:\| \d+\.\d+ )+|\d+%", text_of("en"))
    assert figures and [figure for figure in figures if figure not in benchmarks] == []


@pytest.mark.parametrize("region", ["cn", "tw"])
def test_chinese_pages_pass_ciqiao_check(cli, region):
    phrases = ROOT / "ciqiao" / "report" / "assets" / "languages" / REPORT_PHRASES[region]
    files = ROOT / READMES[region], phrases
    done = cli("check", *files, "--for", region, "--no-notes")
    assert (done.returncode, done.stdout) == (0, "")
