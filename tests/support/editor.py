"""An editor's side of the Language Server Protocol, which shares no code with the server or with pygls."""

import json
import queue
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

PATIENCE = 60  # seconds
SHOWS_PROGRESS = {"window": {"workDoneProgress": True}}


class Editor:
    """Starts `floundercheck server` in `root`. Files are named from there."""

    def __init__(self, root, capabilities=None, process_id=None, *, initialize=True, python=sys.executable):
        self.root = Path(root)
        self.diagnostics = {}  # the latest, by URI
        self.received = []  # every request and notification from the server
        self._versions = {}
        self._ids = count(1)
        self._inbox = queue.Queue()
        command = [python, "-P", "-m", "floundercheck", "server"]
        self.process = subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        threading.Thread(target=self._read, daemon=True).start()
        self.start = {
            "processId": process_id,
            "rootUri": self.root.as_uri(),
            "capabilities": capabilities or {},
        }
        if initialize:
            self.initialize()

    def initialize(self):
        self.capabilities = self.request("initialize", self.start)["capabilities"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def uri(self, name):
        return name if name.startswith(("untitled:", "file:")) else (self.root / name).as_uri()

    def type(self, name, text, language="prolog"):
        """Opens the file with this text, or changes it to this."""
        version = self._versions[name] = self._versions.get(name, 0) + 1
        document = {"uri": self.uri(name), "version": version}
        if version == 1:
            self.notify(
                "textDocument/didOpen", {"textDocument": document | {"languageId": language, "text": text}}
            )
        else:
            self.notify(
                "textDocument/didChange", {"textDocument": document, "contentChanges": [{"text": text}]}
            )

    def edit(self, name, text, language="prolog"):
        """Types the text, and gives the diagnostics for that version of it."""
        self.type(name, text, language)
        wanted = (self.uri(name), self._versions[name])
        found = self._next(lambda m: tuple(map(m.get("params", {}).get, ("uri", "version"))) == wanted)
        self.request("textDocument/codeAction", self.at("no such file", 0) | {"context": {"diagnostics": []}})
        return found["params"]["diagnostics"]  # the request has let those for other files arrive too

    def close(self, name):
        del self._versions[name]
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def at(self, name, line, character=0):
        position = {"line": line, "character": character}
        return {
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
        }

    def until(self, condition):
        if not condition():
            self._next(lambda _: condition())

    @property
    def is_busy(self):
        """Whether the server says that more findings may follow."""
        return [each["value"]["kind"] for each in self.sent("$/progress")][-1:] == ["begin"]

    def sent(self, method):
        return [message["params"] for message in self.received if message["method"] == method]

    def notify(self, method, params):
        self._send({"method": method, "params": params})

    def request(self, method, params):
        reply = self.reply_to(method, params)
        assert "error" not in reply, reply
        return reply["result"]

    def reply_to(self, method, params):
        number = next(self._ids)
        self._send({"id": number, "method": method, "params": params})
        return self._next(lambda message: message.get("id") == number and "method" not in message)

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def _next(self, is_wanted):
        while True:
            message = self._inbox.get(timeout=PATIENCE)
            assert message, "the server has ended"
            json.dumps(message, ensure_ascii=False).encode()  # editors refuse a lone surrogate
            if "method" in message:
                self.received.append(message)
                if "id" in message:
                    self._send({"id": message["id"], "result": None})
                if message["method"] == "textDocument/publishDiagnostics":
                    self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
            if is_wanted(message):
                return message

    def _read(self):
        with self.process.stdout as stream:
            for line in stream:
                if line.startswith(b"Content-Length:"):
                    length = int(line.split()[1])
                elif line == b"\r\n":
                    self._inbox.put(json.loads(stream.read(length)))
        self._inbox.put(None)
