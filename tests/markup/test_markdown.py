"""Markdown's text changes, and nothing else. «a|b» is text that should change from a to b."""

import pytest
from format_samples import S, after, before, converted, revise

from ciqiao.formats.documents import open_text
from ciqiao.formats.markdown.blocks import Layout
from ciqiao.formats.pieces import Source
from ciqiao.regions import REGIONS

PAGES = {
    "what only looks like markup": f"""- [a][{S}] {S}

a<b {S} a>b [1]({S} {S}) <{S}> [{S}] (x) `{S}

> ```
> 软件

{S}

- ```
  软件
{S}""",
    "addresses": f"""[{S}](<软 件>) [a](软件(1)) ![a](我的 软件.png "{S}")
![a](软件 =10x20)
[a]({{{{ site.url }}}}/软件) <https://a.b/?软件> [a](a "{S}\\"") [a](a ({S})) [a](a ':id=软件')
[[软件]] [[软件|{S}]] [[1]](软件) [^软件] ![{S}`软件`](软件 '{S}')

[^软件]: {S}

    {S}

[//]: # (软件)
[a]: 软件
  "{S}"
""",
    "html": f"""{S}<span translate="no">软件<b translate="yes">{S}</b></span>
<span class="a notranslate">软件</span><code>软件 <b>软件</b></code>{S}<i lang="ja">软件</i>
a <script>a = "软件" < 1</script> <kbd>软件</kbd> <img src="软件" alt="{S}"> <!-- 软件 -->

<div><pre>
软件

软件
</pre></div>

<div translate="no">

软件

</div>

<div><script>a = "软件"</script>{S}</div>

> <p title="{S}"
> id="软件">{S}
> {S}</p>

<details><summary>{S}</summary>
```
软件

软件
```
{S}
</details>

{S}<code>软件

{S}<pre>软件

{S}""",
    "components": f"""<Badge text="{S}" type="软件" :label="'软件'" @click="a('软件')" />

<TabItem value="软件" label="{S}">{S}</TabItem> <a-b empty-text="{S}" context="软件"/>

{S}<Card on={{() => go("软件")}} title="{S}"/><软件 软件="软件">{S}</软件>

{{{{< figure src="软件" title="{S}" >}}}} {{{{ a < "软件" }}}} {{% if a == "软件" %}}{S}

{{% highlight js %}}
软件

软件
{{% endhighlight %}}

import A from "软件"
export const a = "软件"

import {S}""",
    "containers": f"""!!! note "{S}"

    {S}

    === "{S}"

        {S}

            软件

::: tip {S}
{S}
:::

{S}
:   {S}

    {S}

{S} {{#软件}}
===

{S}|`软件`
-|-
`|{S} \\| `
> | {S} |
> |-|
> | [{S}](软件) |""",
    "yaml": f"""---
title: {S}，
  {S}
description: >-
  {S}

  {S}
slug: 软件
tags: [软件]
keywords: [{S}, '{S}']
hero:
  name: {S}
  actions:
    - {{text: "{S}", link: /软件}}
features:
  - title: {S}
    details: {S}
    icon: 软件
authors:
  - name: 软件
head:
  - [meta, {{name: description, content: {S}}}]
  - [meta, {{name: id, content: 软件}}]
---
{S}""",
    "wrapped": f"> {'好' * 30}«软|軟»\n> «件|體»«软|軟»\n> 件\n\n{'好' * 30}«软|軟»\n«件|體»",
    "pages": f"---\nprev: {S}\nnext: /软件\n标题: {S}\n---\n",
    "broken yaml": f"---\ntitle: a: {S}\nslug: 软件\n---\n{S}",
    "toml": f'''+++
title = "{S}\\"" # "软件"
slug = "软件"
description = """
{S}
{S}"""
[extra]
summary = '{S}'
cover = {{ image = "软件", alt = "{S}" }}
+++
{S}''',
    "json": f'{{\n  "title": "{S}",\n  "slug": "软件"\n}}\n{S}',
    "japanese": "---\ntitle: 软件\nlang: ja\n---\n软件",
    "docusaurus": f'import Tabs from "@theme/Tabs";\n\n<Tabs>\n\n    {S}\n\n</Tabs>',
    "a.mdx": f"""import {{
  软件,
}} from "软件"
export const a = [
  {{ b: "软件}}" }},

  "软件",
]

export function B() {{
  // it's 软件 }}

  return <p>软件</p>
}}

# {S} {{/* 软件 */}}

{S}{{a.filter(x => x === "软件" && `${{x}}软件`)}}{S} \\{{{S}，\\}}

{{a.map(x => (
  <b>软件</b>

))}}

<Tabs values={{[
  {{ value: "软件" }},

]}} {{...b("软件")}}
  title="{S}">
  <A.B value="软件">
    {S} `软件`

        {S}

    ```
    软件
    ```
  </A.B>
  <>{S}</>
</Tabs>
<code>
  软件
</code>
{S}""",
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name", PAGES)
def test_only_the_text_of_a_page_changes(save, name, line_end):
    page = PAGES[name].replace("\n", line_end)
    path = save(name if name.endswith(".mdx") else "a.md", before(page))
    assert converted(path).decode() == after(page)


# Of a size at which looking ahead anew from each place takes minutes.
LONG = {
    "spaces": f"---\ntitle: a{' ' * 200_000}{S}\n---\n",
    "quotes": "> ```\na\n" * 2000 + S,
    "braces": "{ [a](b <a " * 4000 + S,
}


@pytest.mark.parametrize("name", LONG)
def test_markup_that_never_closes_is_passed_once(save, name):
    assert converted(save("a.mdx", before(LONG[name]))).decode() == after(LONG[name])


COMMENTS = f"""```python
a = "软件 # 软件"  # {S}
```

> ~~~js title="软件"
> /* {S}
>    {S} */ go("//软件")
> ~~~

- ```c
  #define A "软件" // {S}
  ```

```
# 软件
```
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_comments_in_code_are_converted_only_if_asked(save, line_end):
    page = COMMENTS.replace("\n", line_end)
    path = save("a.md", before(page))
    assert converted(path).decode() == before(page)
    assert converted(path, code_comments=True).decode() == after(page)


def test_what_stays_has_its_reason():
    page = '`甲` [a](乙) <!-- 丙 --> <b translate="no">丁</b> <i lang="ja">戊</i>\n```\n己\n```'
    document, left = open_text(page, "markdown", REGIONS["tw"]), []
    document.on_left = left.append
    assert "".join(document.revised_text(revise)) == page
    assert {one.text: one.reason for one in left} == {
        "甲": "code",
        "乙": "a path",
        "丙": "a comment",
        "丁": "marked to stay",
        "戊": "another language",
        "己": "code",
    }


def test_blocks_know_their_content_and_their_lines(tmp_path):
    text = "---\na: b\n---\n## 甲 ##\r\n> - 乙\n>   丙\n\n丁\n--\n```\n戊\n```"
    layout = Layout(Source(tmp_path / "a.md", text))
    assert [(b.kind, layout.view[b.start : b.end], b.lines) for b in layout.blocks] == [
        ("heading", "甲", range(3, 4)),
        ("paragraph", "乙\n    丙", range(4, 6)),
        ("heading", "丁", range(7, 9)),
        ("fence", "```\n戊\n```", range(9, 12)),
    ]
