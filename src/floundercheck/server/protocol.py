"""The Language Server Protocol: what the editor sends, and what it is told."""

import asyncio
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple
from uuid import uuid4

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from floundercheck.lint.findings import ERROR, Finding, Fix, Problem
from floundercheck.lint.lifetime import end_with
from floundercheck.lint.project.discovery import EXTENSIONS
from floundercheck.lint.texts import Texts
from floundercheck.server.documents import OWN_FORMATS, Document, path_of, uri_of
from floundercheck.server.fixes import fixes
from floundercheck.server.hover import hover
from floundercheck.server.lifecycle import StrictProtocol
from floundercheck.server.positions import Positions
from floundercheck.server.projects import Snapshot, is_inside
from floundercheck.server.session import Session, Update
from floundercheck.server.worker import Cancelled, Worker, WorkerLost
from floundercheck.store.folder import Store
from floundercheck.syntax.decoding import with_newlines
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import Place, Source
from floundercheck.version import __version__

NAME = "floundercheck"
HOVER_SECONDS = 10.0
WATCHED = f"**/*.{{{','.join(ending[1:] for ending in (*EXTENSIONS, *OWN_FORMATS))}}}"


class _Shown(NamedTuple):
    """What the editor was last told of one file."""

    diagnostics: list[types.Diagnostic]
    version: int | None


class Server:
    def __init__(self, store: Store | None) -> None:
        # Whole texts are asked for, since they are analysed whole.
        self._client = LanguageServer(
            NAME, __version__, types.TextDocumentSyncKind.Full, protocol_cls=StrictProtocol
        )
        self._session = Session(self._receive, store)
        self._snapshot = Snapshot((), {})
        self._documents: dict[str, Document] = {}  # by URI, the last one changed coming last
        self._shown: dict[str, _Shown] = {}  # by URI
        self._latest: Update | None = None
        self._problems: set[Problem] = set()  # those without a place that the user has been told of
        self._progress: str | None = None  # the token of the one that the editor is showing
        self._hovering = Worker()
        self._hover_thread = ThreadPoolExecutor(1)
        self._was_shut_down = False
        self._loop: asyncio.AbstractEventLoop
        for method in (
            types.TEXT_DOCUMENT_DID_OPEN,
            types.TEXT_DOCUMENT_DID_CHANGE,
            types.TEXT_DOCUMENT_DID_SAVE,
            types.TEXT_DOCUMENT_DID_CLOSE,
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            types.WORKSPACE_DID_CHANGE_CONFIGURATION,
            types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS,
        ):
            if method.startswith("textDocument/"):  # pygls's table of texts confuses names that are not UTF-8
                self._client.protocol.fm.builtin_features.pop(method, None)
            self._client.feature(method)(lambda params: self._changed(params))
        self._client.feature(types.INITIALIZE)(lambda params: self._start(params.process_id))
        self._client.feature(types.INITIALIZED)(lambda params: self._watch_files())
        self._client.feature(types.SHUTDOWN)(lambda params: self._shut_down())
        quick_fixes = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
        self._client.feature(types.TEXT_DOCUMENT_CODE_ACTION, quick_fixes)(
            lambda params: self._actions(params)
        )

        @self._client.feature(types.TEXT_DOCUMENT_HOVER)
        async def on_hover(params: types.HoverParams) -> types.Hover | None:
            return await self._hover(params)

    def serve(self) -> bool:
        """Serves on standard input and output until the editor is done.

        Says whether it shut us down first.
        """
        try:
            self._client.start_io()
            return self._was_shut_down
        finally:
            self._shut_down()

    def _start(self, editor: int | None) -> None:
        if editor and editor > 0:
            end_with(editor)
        self._loop = asyncio.get_running_loop()
        self._session.start()

    def _shut_down(self) -> None:
        self._was_shut_down = True
        self._session.close()
        self._hover_thread.shutdown(wait=False, cancel_futures=True)
        self._hovering.close()

    def _watch_files(self) -> None:
        workspace = self._client.client_capabilities.workspace
        watching = workspace and workspace.did_change_watched_files
        if watching and watching.dynamic_registration:
            options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(WATCHED)])
            registration = types.Registration(NAME, types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self._client.client_register_capability(types.RegistrationParams([registration]))

    def _changed(self, params: object) -> None:
        """Gives the session the editor's whole state after any change. The session works out what is new."""
        self._note(params)
        workspace = self._client.workspace
        roots = [folder.uri for folder in workspace.folders.values()] or filter(None, [workspace.root_uri])
        folders = list(map(path_of, roots))
        edited = getattr(params, "text_document", None)
        self._snapshot = Snapshot(
            folders,
            {path_of(uri, folders): each.text for uri, each in self._documents.items() if each.is_prolog},
            path_of(edited.uri, folders) if edited else self._snapshot.edited,
        )
        self._session.submit(self._snapshot)

    def _note(self, params: object) -> None:
        """Brings the table of open texts up to date."""
        if isinstance(params, types.DidOpenTextDocumentParams):
            item = params.text_document
            language = getattr(item.language_id, "value", item.language_id)
            self._documents[item.uri] = Document(item.uri, language, item.version, item.text)
            if item.uri in self._shown:  # the editor may have forgotten it
                self._shown[item.uri] = self._shown[item.uri]._replace(version=None)
        elif isinstance(params, types.DidChangeTextDocumentParams):
            if old := self._documents.pop(params.text_document.uri, None):
                text = params.content_changes[-1].text if params.content_changes else old.text
                self._documents[old.uri] = old._replace(version=params.text_document.version, text=text)
        elif isinstance(params, types.DidCloseTextDocumentParams):
            self._documents.pop(params.text_document.uri, None)

    def _receive(self, update: Update) -> None:
        with suppress(RuntimeError):  # the loop has been closed
            self._loop.call_soon_threadsafe(self._publish, update)

    def _publish(self, update: Update) -> None:
        if update.snapshot is not self._snapshot or self._was_shut_down:
            return
        self._latest, places = update, _Places(self._client, update, self._documents.values())
        versions = {uri: each.version for uri, each in self._documents.items() if each.is_prolog}
        found: dict[str, list[types.Diagnostic]] = {uri: [] for uri in (*self._shown, *versions)}
        placed = [(finding.place, _diagnostic(finding, places)) for finding in update.findings]
        placed += [
            (
                place,
                types.Diagnostic(places.range(place), message, types.DiagnosticSeverity.Error, source=NAME),
            )
            for message, place in update.problems
            if place
        ]
        for place, diagnostic in placed:
            for uri in places.shown_at(place.path):
                found.setdefault(uri, []).append(diagnostic)
        for line in update.done:
            self._log(line)
        edited = (
            places.shown_at(update.snapshot.edited) if update.snapshot.edited in update.snapshot.texts else []
        )
        for uri, diagnostics in found.items():
            shown = _Shown(diagnostics, versions.get(uri))
            if shown != self._shown.get(uri) or uri in edited:
                self._client.text_document_publish_diagnostics(
                    types.PublishDiagnosticsParams(uri, diagnostics, shown.version)
                )
        self._shown = {
            uri: _Shown(each, versions.get(uri)) for uri, each in found.items() if each or uri in versions
        }
        self._tell(problem for problem in update.problems if not problem.place)
        self._show_progress(is_busy=not update.is_complete)

    def _show_progress(self, *, is_busy: bool) -> None:
        """Has the editor show, if it can, that more findings may follow."""
        window, progress = self._client.client_capabilities.window, self._client.work_done_progress
        if is_busy and not self._progress and window and window.work_done_progress:
            progress.create(token := str(uuid4()))
            progress.begin(token, types.WorkDoneProgressBegin(NAME, message="checking the rest"))
            self._progress = token
        elif self._progress and not is_busy:
            progress.end(self._progress, types.WorkDoneProgressEnd())
            self._progress = None

    def _log(self, message: str) -> None:
        self._client.window_log_message(types.LogMessageParams(types.MessageType.Log, message))

    def _tell(self, problems: Iterable[Problem]) -> None:
        """Shows each problem to the user once, for as long as it lasts."""
        told, self._problems = self._problems, set(problems)
        for message in sorted(problem.message for problem in self._problems - told):
            self._client.window_show_message(
                types.ShowMessageParams(types.MessageType.Warning, f"{NAME}: {message}")
            )

    def _actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        update, uri, only = self._latest, params.text_document.uri, params.context.only
        if update is None or update.snapshot.texts != self._snapshot.texts:
            return []  # its places are out of date
        if only and not any(types.CodeActionKind.QuickFix.value.startswith(kind) for kind in only):
            return []
        places = _Places(self._client, update, self._documents.values())
        first, last = params.range.start.line + 1, params.range.end.line + 1
        return [
            types.CodeAction(
                fix.title,
                types.CodeActionKind.QuickFix,
                [_diagnostic(finding, places)],
                is_preferred=fix is finding.fix,
                edit=_edit(fix, places),
            )
            for finding in update.findings
            if finding.place.line <= last and first <= finding.place.end_line
            if uri in places.shown_at(finding.place.path)
            for fix in fixes(finding, places.positions(finding.place.path).source)
        ]

    async def _hover(self, params: types.HoverParams) -> types.Hover | None:
        snapshot, path = self._snapshot, path_of(params.text_document.uri, self._snapshot.folders)
        if path not in snapshot.texts:
            return None
        source = Source(path, with_newlines(snapshot.texts[path]))
        positions = Positions(source, self._client.workspace.position_codec)
        request, offset = snapshot.request(snapshot.root_of(path)), positions.offset(params.position)
        self._hovering.cancel(after=1.0)
        overdue = self._loop.call_later(HOVER_SECONDS, self._hovering.cancel)
        try:
            found = await self._loop.run_in_executor(
                self._hover_thread, self._hovering.call, hover, request, path, offset
            )
        except (Cancelled, WorkerLost):
            return None
        finally:
            overdue.cancel()
        if found is None:
            return None
        return types.Hover(
            types.MarkupContent(types.MarkupKind.PlainText, found.text), positions.range(found.place)
        )


class _Places:
    """Places in the texts that an update is about, as the protocol gives them."""

    def __init__(self, client: LanguageServer, update: Update, documents: Iterable[Document]) -> None:
        self._codec = client.workspace.position_codec
        self._update = update
        self._open: dict[str, list[Document]] = {}  # by real path, since a file can have many names
        for document in documents:
            self._open.setdefault(os.path.realpath(path_of(document.uri)), []).append(document)
        self._positions: dict[str, Positions] = {}

    def positions(self, path: str) -> Positions:
        if path not in self._positions:
            encoding = next(
                (each for root, each in self._update.encodings.items() if is_inside(path, root)), None
            )
            source = Texts(Files(encoding, self._update.snapshot.texts)).source(path)
            self._positions[path] = Positions(source, self._codec)
        return self._positions[path]

    def uri(self, path: str) -> str:
        """The file's URI, spelt as the editor spells it if the file is open."""
        documents = self._documents(path)
        return documents[-1].uri if documents else uri_of(path)

    def shown_at(self, path: str) -> list[str]:
        """Each URI that the file is open under, but for those that the editor takes for another language."""
        documents = self._documents(path)
        return (
            [each.uri for each in documents if each.is_prolog or each.is_own_format]
            if documents
            else [uri_of(path)]
        )

    def _documents(self, path: str) -> list[Document]:
        return self._open.get(os.path.realpath(path), [])

    def range(self, place: Place) -> types.Range:
        return self.positions(place.path).range(place)

    def line_end(self, path: str) -> str:
        return "\r\n" if any("\r\n" in each.text for each in self._documents(path)[-1:]) else "\n"


def _diagnostic(finding: Finding, places: _Places) -> types.Diagnostic:
    return types.Diagnostic(
        places.range(finding.place),
        finding.message + (f"\nwitness: ?- {finding.witness}." if finding.witness else ""),
        types.DiagnosticSeverity.Error if finding.severity == ERROR else types.DiagnosticSeverity.Warning,
        code=finding.rule,
        source=NAME,
        related_information=[
            types.DiagnosticRelatedInformation(
                types.Location(places.uri(place.path), places.range(place)), message
            )
            for place, message in finding.related
        ],
    )


def _edit(fix: Fix, places: _Places) -> types.WorkspaceEdit:
    changes: dict[str, list[types.TextEdit]] = {}
    for place, text in fix.edits:
        edit = types.TextEdit(places.range(place), text.replace("\n", places.line_end(place.path)))
        changes.setdefault(places.uri(place.path), []).append(edit)
    return types.WorkspaceEdit(changes)
