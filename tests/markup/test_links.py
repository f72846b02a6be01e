"""What refers to a heading or a label follows it."""

import pytest
from format_samples import S, after, before, converted, revise

from ciqiao.formats.documents import open_document
from ciqiao.formats.links import Site
from ciqiao.formats.revisions import Revision
from ciqiao.regions import REGIONS
from ciqiao.runtime.notices import held_notices

PAGES = [
    f"[{S}](#{S}) [a](<#{S}> 'b') [a](#{S}-1) [a](#软件-2) [a](a.md#{S})\n# {S}\n{S}\n---",
    f"# 1. «U盘|隨身碟» `软件`，**{S}**？\n"
    f"[a](#1-«u盘|隨身碟»-软件{S}) [a](#_1-«u盘|隨身碟»-软件-{S})",
    f"# {S}\n[a](#«%E8%BD%AF%E4%BB%B6|%E8%BB%9F%E9%AB%94») "
    "[a](#«%e8%bd%af%e4%bb%b6|%e8%bb%9f%e9%ab%94»)",
    f"# «因特网|網路» / {S}\n[a](#«因特网|網路».{S}) [[#«因特网|網路» / {S}]] "
    f"[a](#/a?id=«因特网|網路»--{S})",
    f'---\nlink: "#{S}"\n---\n<h2>{S}</h2>\n<a href="#{S}">\n\n'
    f'| <A to="#{S}"/> |\n|-|\n\n[a]: #{S}',
    f"# {S} {{#软件}}\n[a](#软件)",
    f'# {S}\n<a id="软件"></a>[a](#软件)',
    f"# {S}\n`[a](#软件)` [a](https://a.b/#软件)\n```\n[a](#软件)\n```",
    f"# {S} <Badge text='a'/>\n\n# {S}\n«&#x56e0;&#x7279;&#x7f51;|&#x7db2;&#x8def;»[a](#{S}_1)",
    f'# {S}\n[a]({{{{< ref "a.md#{S}" >}}}}) [a]({{{{< relref "a" >}}}}#{S})',
    # Labels.
    f"1. [{S}] [{S}][] ![{S}] [a][{S}] `[软件]`\n\n    [{S}]: /软件",
    f"> [{S}]\n>\n> [{S}]:\n> /软件\n\n[{S}]: /again",
    f"[{S}] [{S}](a) [{S}][b]\n\n[{S}]: /a\n[b]: /b",
    f"[{S}][软件]\n\n[软件]: /a",
    f"[{S}]«|[软件]» [{S}][«|软件»] [軟體]\n\n[软件]: /a\n[軟體]: /b",
    f"[{S}]«|[软件]» [軟體]\n\n[软件]: /a",
    f'[{S}] <b translate="no">[软件]«|[軟體]»</b>\n\n[{S}]: /a',
]


@pytest.mark.parametrize("page", PAGES, ids=range(len(PAGES)))
def test_links_within_a_page_still_work(save, page):
    with held_notices() as notices:
        assert converted(save("a.md", before(page))).decode() == after(page)
    assert not notices


def test_headings_that_become_the_same_are_numbered(save):
    def merge(pieces):
        return [Revision(piece.text.replace("髮", "发").replace("發", "发")) for piece in pieces]

    page = "# «發|发»\n# «髮|发»\n[a](#«發|发») [a](#«髮|发-1»)"
    assert converted(save("a.md", before(page)), merge, "cn").decode() == after(page)


def convert_site(root, pages, *, in_place=True):
    paths = [root / name for name in pages]
    for path, page in zip(paths, pages.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(before(page))

    def text(path, site):
        return "".join(open_document(path, REGIONS["tw"], site=site).revised_text(revise))

    site = Site(paths, text, in_place=in_place)
    for path in paths:
        path.write_text(text(path, site))
    return {name: (root / name).read_text() for name in pages}


@pytest.mark.parametrize("order", [1, -1])
def test_links_between_pages_follow_in_any_order(tmp_path, order):
    routes = (
        "guide/01-a.md ./guide/a guide/a.html /guide/a/ /docs/guide/a guide/ /guide guide/README.md"
    )
    pages = {
        "index.md": f"# {S}\n" + " ".join(f"[a]({route}#{S})" for route in routes.split()),
        "guide/01-a.md": f"# {S}\n[a](../index.md#{S}) [a](/#{S}) [a](..#{S}) [a](../b/#软件)",
        "guide/README.md": f"# {S}\n[a](b.mdx#软件) [a](%E4%B9%A6.md#{S}) [[书#{S}]]",
        "guide/b.mdx": f"# {S} {{#软件}}\n[a](./#{S})",
        "guide/书.md": f"# {S}",
    }
    pages = dict(list(pages.items())[::order])
    with held_notices() as notices:
        assert convert_site(tmp_path, pages) == {name: after(page) for name, page in pages.items()}
    assert not notices


def test_a_link_to_a_page_outside_the_run_stays_with_a_warning(tmp_path):
    with held_notices() as notices:
        assert convert_site(tmp_path, {"a.md": "[a](b.md#软件)"}) == {"a.md": "[a](b.md#软件)"}
    assert "1 link to a heading could not be followed (b.md#软件)" in notices[0]


def test_a_copy_keeps_its_links_to_the_original(tmp_path):
    pages = {"zh/a.md": f"# {S}\n[a](/zh/a#软件) [a](a.md#{S})"}
    assert convert_site(tmp_path, pages, in_place=False) == {"zh/a.md": after(pages["zh/a.md"])}
