"""The protocol: which message leads to which work."""

import asyncio
import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.capabilities import get_capability
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from ciqiao.editor.lsp.actions import ADD_TO_GLOSSARY, FIX_ALL, PROTECT, QUICK_FIX, actions
from ciqiao.editor.lsp.buffers import Buffer
from ciqiao.editor.lsp.projects import Projects
from ciqiao.editor.lsp.review import Review, unreadable
from ciqiao.errors import CiqiaoError, InputError
from ciqiao.formats.registry import named_path

# Long enough to read the edits that came during a check, so that only the last is checked.
PAUSE_SECONDS = 0.005


@contextmanager
def _uncollected() -> Iterator[None]:
    """Parsing makes many objects that last until the answer is out, and no garbage to seek."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class _Protocol(LanguageServerProtocol):
    """pygls's own handler would move an edit's range to fit its idea of lines."""

    def __init__(self, server: "Server", converter: Any) -> None:
        super().__init__(server, converter)
        self._editing = server

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        _did_change(self._editing, params)


class Server(LanguageServer):
    def __init__(self, projects: Projects) -> None:
        # The light edition is installed under another name.
        version = next((each.version for each in distributions(name="ciqiao")), "")
        super().__init__("ciqiao", version, protocol_cls=_Protocol)
        self.projects = projects
        self.buffers: dict[str, Buffer] = {}
        self._reviews: dict[str, Review] = {}
        self._waiting: dict[str, asyncio.TimerHandle] = {}
        self._complaint = ""

    def check_soon(self, *uris: str) -> None:
        for uri in uris:
            self.forget(uri)
            self._waiting[uri] = asyncio.get_running_loop().call_later(
                PAUSE_SECONDS, self._check, uri
            )

    def forget(self, uri: str) -> None:
        self._reviews.pop(uri, None)
        if waiting := self._waiting.pop(uri, None):
            waiting.cancel()

    def review(self, uri: str) -> Review | None:
        """Of the text as it is now."""
        if uri in self._waiting:
            self._check(uri)
        return self._reviews.get(uri)

    @_uncollected()
    def _check(self, uri: str) -> None:
        self.forget(uri)
        buffer, diagnostics = self.buffers[uri], []
        try:
            reviewer = self.projects.reviewer(buffer.path)
            self._complaint = ""
            try:
                review = self._reviews[uri] = reviewer(buffer)
                diagnostics = [mark.diagnostic for mark in review.marks]
            except InputError as error:
                diagnostics = [unreadable(error)]
        except CiqiaoError as error:
            # Not at every key.
            if str(error) != self._complaint:
                self._complain(error)
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri, diagnostics, buffer.version)
        )

    def change_lists(self, change: Callable[[], None]) -> None:
        try:
            change()
        except CiqiaoError as error:
            self._complain(error)
        self.check_soon(*self.buffers)

    def _complain(self, error: CiqiaoError) -> None:
        self._complaint = str(error)
        self.window_show_message(
            types.ShowMessageParams(types.MessageType.Error, f"ciqiao: {error}")
        )


def _initialize(server: Server, params: types.InitializeParams) -> None:
    server.projects.locale = params.locale
    if root := server.workspace.root_path:
        server.projects.root = Path(root)


def _did_open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    encoding = types.PositionEncodingKind(server.workspace.position_encoding).value
    server.buffers[document.uri] = Buffer(
        _path(document), document.text, document.version, encoding
    )
    server.check_soon(document.uri)


def _path(document: types.TextDocumentItem) -> Path:
    """A text that is not saved yet gets a name from its language."""
    if (name := to_fs_path(document.uri)) and Path(name).name:
        return Path(name)
    try:
        return named_path(document.language_id)
    except InputError:
        return Path("text.txt")


def _did_change(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    for change in params.content_changes:
        server.buffers[uri] = server.buffers[uri].changed(change, params.text_document.version)
    server.check_soon(uri)


def _did_save(server: Server, params: types.DidSaveTextDocumentParams) -> None:
    # It may be a list or the settings.
    server.check_soon(*server.buffers.keys() - {params.text_document.uri})


def _did_close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.forget(uri)
    server.buffers.pop(uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def _hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    review = server.review(params.text_document.uri)
    if not (review and (marks := review.touching(types.Range(params.position, params.position)))):
        return None
    # As plain text, so that nothing in a file or a corpus is taken for markup.
    reason = types.MarkupContent(types.MarkupKind.PlainText, review.reason(marks[0]))
    return types.Hover(reason, marks[0].diagnostic.range)


def _code_action(
    server: Server, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command]:
    uri, only = params.text_document.uri, params.context.only
    kinds = only and [getattr(each, "value", each) for each in only]
    offered = actions(uri, review, params.range, kinds) if (review := server.review(uri)) else ()
    literals = "text_document.code_action.code_action_literal_support"
    if get_capability(server.client_capabilities, literals):
        return list(offered)
    return [each.command or each for each in offered]


def _add_to_glossary(server: Server, uri: str, word: str, new: str) -> None:
    server.change_lists(lambda: server.projects.add_pair(server.buffers[uri].path, word, new))


def _protect(server: Server, uri: str, word: str) -> None:
    server.change_lists(lambda: server.projects.protect(server.buffers[uri].path, word))


def serve(projects: Projects) -> None:
    """On standard input and output, until the editor ends it."""
    server = Server(projects)
    server.feature(types.INITIALIZE)(_initialize)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_did_open)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_did_save)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_did_close)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    kinds = types.CodeActionOptions(code_action_kinds=[QUICK_FIX, FIX_ALL])
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, kinds)(_code_action)
    server.command(ADD_TO_GLOSSARY)(_add_to_glossary)
    server.command(PROTECT)(_protect)
    # pygls closes its stream at the end.
    server.start_io(stdout=os.fdopen(os.dup(1), "wb"))
