from pathlib import Path

import pytest

from ciqiao.errors import InputError
from ciqiao.localise.names import counterpart
from ciqiao.localise.project import find_project, list_file
from ciqiao.localise.settings_file import load_settings
from ciqiao.regions import REGIONS


@pytest.mark.parametrize(
    "names",
    [
        "locale/zh_Hans locale/zh_Hant locale/zh_Hant_HK",
        "res/values-zh-rCN res/values-zh-rTW res/values-zh-rHK",
        "res/values-zh res/values-zh-rTW res/values-zh-rHK",
        "values-b+zh+Hans values-b+zh+Hant values-b+zh+Hant+HK",
        "messages_zh_CN.properties messages_zh_TW.properties messages_zh_HK.properties",
        "zh-Hans.lproj zh-Hant.lproj zh-Hant-HK.lproj",
        "app_zh.arb app_zh_TW.arb app_zh_HK.arb",
        "README.zh-CN.md README.zh-TW.md README.zh-HK.md",
        "content/zh-cn/a.md content/zh-tw/a.md content/zh-hk/a.md",
        "zh_CN/app_zh_CN.ts zh_TW/app_zh_TW.ts zh_HK/app_zh_HK.ts",
        "Form.zh-CHS.resx Form.zh-CHT.resx Form.zh-Hant-HK.resx",
        "zhCN.json zhTW.json zhHK.json",
        "cn/zhang.json tw/zhang.json hk/zhang.json",
    ],
)
def test_the_usual_names(names, tmp_path):
    source, *targets = map(Path, names.split())
    found = [counterpart(tmp_path, source, REGIONS[name]) for name in ("tw", "hk")]
    assert found == [tmp_path / each for each in targets]


def test_a_target_that_exists_under_another_usual_name_is_taken(make):
    make("ciqiao.toml", '[project]\nto = ["tw", "hk"]\nsources = ["i18n/zh-CN.json"]')
    make("i18n/zh-CN.json"), make("i18n/zh_Hant.json")
    project = find_project()
    assert [each.target.name for each in project.translations] == ["zh_Hant.json", "zh-HK.json"]
    assert project.targets() == [("tw", Path("i18n/zh_Hant.json"))]


def test_a_project_is_found_from_below_and_knows_its_files(make, monkeypatch):
    make(
        "pyproject.toml",
        '[project]\nname = "app"\n[tool.ciqiao.convert]\nlayers = ["a.model"]\nquotes = true\n'
        '[tool.ciqiao.project]\nexclude = ["drafts/", "old_*"]\n'
        'sources = ["**/*_zh_CN.properties", {source = "docs", hk = "docs/hk"}]',
    )
    make("src/pyproject.toml", "[tool.other\n")
    for name in ("src/m_zh_CN.properties", "src/old_zh_CN.properties", "docs/hk/a.md"):
        make(name)
    monkeypatch.chdir("src")
    project = find_project()
    assert [(e.region, e.target.as_posix()) for e in project.translations] == [
        ("tw", "../src/m_zh_TW.properties"),
        ("hk", "../docs/hk"),
    ]
    assert project.region_of(Path("../docs/hk/a.md")) == "hk"
    assert project.is_source(Path("../docs/a.md"))
    assert not project.is_source(Path("../docs/hk/a.md"))
    assert project.is_left_out(Path("../docs/drafts/a.md"))
    given = load_settings(None, {"convert.layers": ["b.model"], "convert.min_confidence": 0.9})
    convert = project.beneath(given).convert
    assert convert.layers == (Path("../a.model"), Path("b.model"))
    assert (convert.quotes, convert.min_confidence) == (True, 0.9)


@pytest.mark.parametrize(
    "text",
    [
        '[convert]\nknown = "../outside/terms.tsv"',
        '[convert]\nknown = "~/terms.tsv"',
        '[convert]\nprotected = "link/terms.tsv"',
        '[convert]\nlayers = ["OUTSIDE"]',
        '[convert]\nlayers = ["workspace"]',
        '[check]\nbaseline = ".git/config"',
        '[text]\ndictionary = "zh_CN/../../outside/terms.tsv"',
        '[project]\nsources = ["../outside/zh_CN"]',
        '[project]\nsources = ["../*/zh_CN"]',
        '[project]\nsources = ["l*/zh_CN"]',
        '[project]\nsources = [{source = "zh_CN", tw = "link/new"}]',
        '[project]\nsources = [{source = "zh_CN", tw = ".git/hooks"}]',
        '[project]\nto = "hk"\nsources = ["zh_CN"]',
    ],
)
def test_a_found_file_names_nothing_outside_its_project(make, tmp_path, text):
    make("../outside/terms.tsv"), make("../outside/zh_CN/a.md")
    make("zh_CN/a.md"), make("workspace/results.tsv")
    for link in ("link", "zh_HK", "workspace/checkpoints"):
        Path(link).symlink_to(tmp_path / "outside")
    make("ciqiao.toml", text.replace("OUTSIDE", (tmp_path / "outside").as_posix()))
    with pytest.raises(InputError, match=r"ciqiao.toml: .*(outside the|version control|a link)"):
        find_project().targets()


def test_only_a_named_file_is_trusted(make, capsys):
    file = make("ciqiao.toml", '[run]\ndask_address = "tcp://127.0.0.1:1"\n[project]\nto = "hk"')
    assert find_project().settings.run.dask_address is None
    assert "ignored" in capsys.readouterr().err
    assert load_settings(file).run.dask_address
    make("ciqiao.toml", '[convert]\nknown = "../terms.tsv"')
    assert find_project(config=file).settings.convert.known == file.parent / "../terms.tsv"


def test_a_new_list_is_obeyed_from_then_on(make):
    assert find_project() is None
    file = list_file("known")
    assert find_project().settings.convert.known is None
    make(file, "cn\ttw\n")
    assert find_project().settings.convert.known == file
    make("ciqiao.toml", '[convert]\nknown = "terms.csv"')
    assert list_file("known") == Path("terms.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[project]\nsource = ["a"]', "Did you mean .*project.sources"),
        ('sources = ["a"]', "Did you mean project.sources"),
        ('[project]\nto = ["jp"]', "setting project.to"),
        ('[project]\nsources = [{tw = "a"}]', "a table has source"),
        ('[project]\nsources = ["docs"]', "names no language"),
        ('[project]\nsources = ["zh_CN"]', "matches no file"),
    ],
)
def test_a_mistake_is_named(make, text, message):
    make("ciqiao.toml", text), make("docs/a.md")
    with pytest.raises(InputError, match=f"ciqiao.toml: .*{message}"):
        find_project().targets()
