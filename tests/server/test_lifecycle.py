"""The server from its start to its end: messages that come out of turn, and an editor that dies."""

import subprocess
import sys

import pytest
from support.editor import Editor
from support.processes import all_end, children, cpu_seconds, eventually

NOT_INITIALIZED, INVALID_REQUEST, NO_SUCH_METHOD, INVALID_PARAMS = -32002, -32600, -32601, -32602
FAULTY = "go :- freeze(_, true).\n"


def test_requests_out_of_turn_get_errors_and_notifications_are_dropped(tmp_path):
    def error(method, params):
        return editor.reply_to(method, params)["error"]["code"]

    with Editor(tmp_path, initialize=False) as editor:
        hover = "textDocument/hover", editor.at("a.pl", 0)
        editor.type("early.pl", FAULTY)
        assert error(*hover) == error("shutdown", None) == error("no/such", {}) == NOT_INITIALIZED
        editor.initialize()
        assert editor.edit("a.pl", FAULTY) and list(editor.diagnostics) == [editor.uri("a.pl")]
        assert not editor.sent("window/showMessage")
        assert error("initialize", editor.start) == INVALID_REQUEST
        assert error("no/such", {}) == NO_SUCH_METHOD
        assert error("textDocument/hover", {"position": 3}) == INVALID_PARAMS
        assert editor.request("shutdown", None) is None
        assert error(*hover) == error("shutdown", None) == INVALID_REQUEST
        editor.notify("exit", None)
        assert editor.process.wait(30) == 0


def test_exit_without_shutdown_is_a_failure(tmp_path):
    with Editor(tmp_path, initialize=False) as editor:
        editor.notify("exit", None)
        assert editor.process.wait(30) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
def test_the_server_and_its_busy_worker_end_with_the_editor(tmp_path):
    (tmp_path / "floundercheck.toml").write_text("steps = 1_000_000_000_000")
    with (
        subprocess.Popen(["cat"], stdin=subprocess.PIPE) as owner,
        Editor(tmp_path, None, owner.pid) as editor,
    ):
        editor.type("a.pl", "spin :- freeze(_, true), between(1, inf, N), N < 0.\n")
        assert eventually(lambda: any(cpu_seconds(pid) > 0.8 for pid in children(editor.process.pid)))
        workers = children(editor.process.pid)
        owner.stdin.close()
        owner.wait()
        assert editor.process.wait(30) == 1  # though its input is still open
        assert all_end(workers)
