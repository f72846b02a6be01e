"""The language server, as pygls's client and as Neovim see it."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from ciqiao.editor.lsp.buffers import Buffer
from ciqiao.formats.pieces import Source

PAGE = "# 標題\r\n\r\n😀\u2028𠮷移動鼠標，`鼠標`\r\n"


def span(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


class Editor(LanguageClient):
    def __init__(self):
        super().__init__("test", "1")
        self.heard, self.shown = asyncio.Queue(), []
        self.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self.heard.put_nowait(p))
        self.feature(types.WINDOW_SHOW_MESSAGE)(lambda p: self.shown.append(p.message))

    async def marks(self):
        return list((await asyncio.wait_for(self.heard.get(), 120)).diagnostics)

    async def open(self, name, text, language=""):
        uri = name if ":" in name else Path(name).absolute().as_uri()
        self.document = types.TextDocumentIdentifier(uri)
        item = types.TextDocumentItem(uri, language, 1, text)
        self.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.marks()

    async def close(self):
        self.text_document_did_close(types.DidCloseTextDocumentParams(self.document))
        assert await self.marks() == []

    async def type(self, place, text):
        change = types.TextDocumentContentChangePartial(place, text)
        document = types.VersionedTextDocumentIdentifier(2, self.document.uri)
        self.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        return await self.marks()

    async def hover(self, line, column):
        params = types.HoverParams(self.document, types.Position(line, column))
        return await self.text_document_hover_async(params)

    async def actions(self, place, only=None):
        params = types.CodeActionParams(self.document, place, types.CodeActionContext([], only))
        return {each.title: each for each in await self.text_document_code_action_async(params)}

    async def carry_out(self, action):
        params = types.ExecuteCommandParams(action.command, action.arguments)
        await self.workspace_execute_command_async(params)
        return await self.marks()

    def edits(self, action):
        return [(each.range, each.new_text) for each in action.edit.changes[self.document.uri]]


@asynccontextmanager
async def editing(*arguments, **initial):
    editor = Editor()
    await editor.start_io(
        sys.executable, "-m", "ciqiao", "lsp", "--no-builtin", *map(str, arguments)
    )
    await editor.initialize_async(types.InitializeParams(types.ClientCapabilities(), **initial))
    try:
        yield editor
    finally:
        await editor.shutdown_async(None)
        editor.exit(None)
        await editor.stop()


def test_findings_follow_typing_and_have_reasons_and_fixes(model):
    async def session():
        async with editing(model) as editor:
            (mark,) = await editor.open("a.md", PAGE)
            assert (mark.range, mark.code) == (span(2, 7, 9), "word")
            assert mark.severity == types.DiagnosticSeverity.Error
            marks = await editor.type(span(2, 5, 5), "🎉軟件會崩潰，")
            assert [mark.range for mark in marks] == [span(2, 7, 9), span(2, 15, 17)]
            assert "Taiwan says 滑鼠" in (await editor.hover(2, 16)).contents.value
            assert await editor.hover(0, 2) is None
            fix = (await editor.actions(span(2, 15, 15)))["Change to 滑鼠"]
            assert editor.edits(fix) == [(span(2, 15, 17), "滑鼠")]
            (everything,) = (await editor.actions(span(0, 0, 0), ["source.fixAll"])).values()
            assert [text for _, text in editor.edits(everything)] == ["軟體", "滑鼠"]
            assert len(await editor.type(*editor.edits(fix)[0])) == 1
            await editor.close()

            (mark,) = await editor.open("untitled:1", '\ufeff["移動\\u9f20\\u6a19"]', "json")
            fix = (await editor.actions(mark.range))["Change to 滑鼠"]
            assert mark.range == span(0, 5, 17)
            assert editor.edits(fix) == [(span(0, 5, 11), "\\u6ed1"), (span(0, 11, 17), "\\u9f20")]
            (broken,) = await editor.type(span(0, 17, 19), "")
            assert broken.severity == types.DiagnosticSeverity.Hint and "line 1" in broken.message
            assert editor.shown == []

    asyncio.run(session())


def test_quick_fixes_fill_the_lists_that_check_then_obeys(model, folder, make, tree, run):
    text = "移動鼠標\n這個軟件會崩潰\n"
    make({"docs/a.txt": text})

    async def session():
        async with editing(model, root_uri=folder.as_uri(), locale="zh-tw") as editor:
            first, second = await editor.open("docs/a.txt", text)
            assert "台灣的說法" in first.message
            await editor.carry_out((await editor.actions(first.range))["將 鼠標 → 滑鼠 加入詞彙表"])
            protect = (await editor.actions(second.range))["將「軟件」加入保護詞"]
            assert [mark.range for mark in await editor.carry_out(protect)] == [first.range]
            assert run("check docs").out.count("\n") == 1

            make({"ciqiao.toml": "[check"})
            for _ in range(2):
                assert await editor.type(span(2, 0, 0), "。") == []
            assert len(editor.shown) == 1 and "ciqiao.toml: not valid TOML" in editor.shown[0]
            make({"ciqiao.toml": "[project]\nexclude = ['b.txt']"})
            assert len(await editor.type(span(2, 0, 0), "。")) == 1
            assert await editor.open("docs/b.txt", text) == []
            assert await editor.open("ciqiao-protected.tsv", text) == []

    asyncio.run(session())
    assert tree()["ciqiao-glossary.tsv"] == "cn\ttw\n鼠標\t滑鼠\n"


@given(
    st.text("a字😀\r\n\x0c\u2028", max_size=12),
    st.sampled_from(["utf-8", "utf-16", "utf-32"]),
    st.data(),
)
def test_an_edit_at_a_reported_range_changes_just_that_text(text, encoding, data):
    offsets = [
        at for at in range(len(text) + 1) if text[max(at - 1, 0) : at + 1] != "\r\n" or not at
    ]
    start, end = sorted(data.draw(st.sampled_from(offsets)) for _ in range(2))
    buffer, source = Buffer(Path(), text, 1, encoding), Source(Path(), text)
    change = types.TextDocumentContentChangePartial(
        buffer.range(source.place(start), source.place(end)), "新"
    )
    assert buffer.changed(change, 2).text == f"{text[:start]}新{text[end:]}"


NEOVIM = """
local function errors() return vim.diagnostic.get(0, { severity = "ERROR" }) end
vim.cmd.edit("a.md")
assert(vim.wait(120000, function() return errors()[1] ~= nil end))
local found = errors()[1]
vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
assert(vim.wait(60000, function() return #errors() == 0 end))
vim.cmd.write()
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_neovim_corrects_a_page_with_the_documented_lines(make, tree):
    manual = (Path(__file__).parents[2] / "docs/checking.md").read_text("utf-8")
    page = PAGE.replace("移動鼠標", "安裝軟件")
    make({"a.md": page, "init.lua": re.search(r"```lua\n([^`]*)```", manual)[1], "try.lua": NEOVIM})
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "XDG_STATE_HOME": os.environ["XDG_CACHE_HOME"]}
    command = ["nvim", "--headless", "-i", "NONE", "-u", "init.lua", "-l", "try.lua"]
    subprocess.run(command, env=environment, check=True, timeout=200)
    assert tree()["a.md"] == page.replace("軟件", "軟體")
