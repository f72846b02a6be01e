"""The reference pages say what the code does."""

import re
import runpy
from pathlib import Path

import pytest
from typer.main import get_command

import ciqiao
from ciqiao.cli import app

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
COMMANDS = get_command(app).commands


def text_of(name):
    return (ROOT / name).read_text("utf-8")


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_settings_page_is_current():
    written = runpy.run_path(str(ROOT / "docs" / "settings_page.py"))["page"]()
    assert text_of("docs/settings.md") == written, "run python docs/settings_page.py"


def test_every_command_and_public_name_is_listed():
    for page, names in [("commands.md", COMMANDS), ("python-api.md", ciqiao.__all__)]:
        listed = set(re.findall(r"`(?:ciqiao )?(\w+)", text_of(f"docs/{page}")))
        assert set(names) - listed == set()


def test_the_architecture_names_every_package():
    packages = {f"ciqiao/{file.parent.name}/" for file in ROOT.glob("ciqiao/*/__init__.py")}
    assert packages == set(re.findall(r"`(ciqiao/\w+/)`", text_of("docs/architecture.md")))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_paths_and_flags_exist(page):
    prose, missing = prose_of(page), []
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            missing.append(f"{file}#{anchor}")
    paths = re.findall(r"`((?:ciqiao|flows|tasks|sql|tests|benchmarks|data)/[\w./-]+)`", prose)
    missing += [path for path in paths if not (ROOT / path).exists()]
    for name, rest in re.findall(r"\bciqiao ([a-z]+) ([^`|#\n]*)", page.read_text("utf-8")):
        if name in COMMANDS:
            flags = {flag for option in COMMANDS[name].params for flag in option.opts}
            missing += sorted(set(re.findall(r"--[a-z-]+", rest)) - flags - {"--help"})
    assert missing == []
