"""Timing `lf lsp` as an editor sees it."""

import json
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from checkers import LF

EDITS = 10


class Client:
    """A server with one open file."""

    def __init__(self, file: Path) -> None:
        self.server = subprocess.Popen([LF, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.count = file.as_uri(), 0
        self.ask("initialize", capabilities={})
        self.send(method="initialized", params={})

    def send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def messages(self) -> Iterator[dict]:
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            yield json.loads(self.server.stdout.read(int(header.split(b":")[1])))

    def ask(self, method: str, **params: object) -> object:
        self.count += 1
        self.send(id=self.count, method=method, params=params)
        return next(message for message in self.messages() if message.get("id") == self.count).get("result")

    def has_errors(self, text: str, event: str = "didChange") -> bool:
        """Gives the file a new text, and waits for its diagnostics."""
        self.count += 1
        document = {"uri": self.uri, "version": self.count}
        if event == "didOpen":
            params = {"textDocument": {**document, "languageId": "twelf", "text": text}}
        else:
            params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(method=f"textDocument/{event}", params=params)
        published = (message.get("params", {}) for message in self.messages())
        found = next(params for params in published if params.get("version") == self.count)
        return any(diagnostic["severity"] == 1 for diagnostic in found["diagnostics"])

    def await_rest(self) -> None:
        """Waits until the server has used no time for a while, as Linux tells it, and so has verified all."""
        before = None
        while (ticks := Path(f"/proc/{self.server.pid}/stat").read_text().split()[13:15]) != before:
            before = ticks
            time.sleep(0.5)


def edit_latencies(file: Path) -> Iterator[tuple[str, list[float], bool]]:
    """Each kind of event, its times, and whether every answer was right."""
    text, client = file.read_text(), Client(file)

    def timed(event: str, actions: list) -> tuple[str, list[float], bool]:
        seconds, answers = [], []
        for action in actions:
            start = time.perf_counter()
            answers.append(action())
            seconds.append(time.perf_counter() - start)
        return event, seconds, all(answers)

    def breaking_and_mending(offsets: list[int]) -> list:
        """No text comes twice, so each is really checked."""
        edits = []
        for offset in offsets:
            edits.append(lambda at=offset: client.has_errors(f"{text[:at]} typo{client.count} {text[at:]}"))
            edits.append(lambda at=offset: not client.has_errors(f"{text[:at]}%{{{client.count}}}%{text[at:]}"))
        return edits

    premises = [found.end() for found in re.finditer(r"^\s*<- (?=\w)", text, re.MULTILINE)]
    spread = premises[:: len(premises) // EDITS]

    def asking(method: str) -> list:
        positions = ({"line": text.count("\n", 0, at), "character": at - text.rfind("\n", 0, at) - 1} for at in spread)
        params = {"textDocument": {"uri": client.uri}, "context": {"includeDeclaration": True, "triggerKind": 1}}
        return [lambda at=at: client.ask(f"textDocument/{method}", position=at, **params) for at in positions]

    yield timed("opening it, which checks every file", [lambda: not client.has_errors(text, "didOpen")])
    yield timed("an edit of its first premise", breaking_and_mending(premises[:1] * EDITS))
    yield timed("an edit of its last premise", breaking_and_mending(premises[-1:] * EDITS))
    yield timed("edits all over it", breaking_and_mending(spread[::-1]))
    client.has_errors(text)
    for method in ("hover", "definition", "references", "completion"):
        yield timed(method, asking(method))
    client.server.stdin.close()
    client.server.wait()


def peak_megabytes(file: Path) -> tuple[float, bool]:
    """The server's peak memory over some edits and hovers, as Linux tells it, and whether every answer was right."""
    text, client = file.read_text(), Client(file)
    answers = [not client.has_errors(text, "didOpen")]
    premises = [found.end() for found in re.finditer(r"^\s*<- (?=\w)", text, re.MULTILINE)]
    for number, at in enumerate(premises[:: len(premises) // EDITS]):
        if number % 4 == 0:
            client.await_rest()
        answers.append(client.has_errors(f"{text[:at]} typo {text[at:]}"))
        answers.append(not client.has_errors(f"{text}% {number}"))
        position = {"line": text.count("\n", 0, at), "character": at - text.rfind("\n", 0, at) - 1}
        answers.append(bool(client.ask("textDocument/hover", textDocument={"uri": client.uri}, position=position)))
    client.await_rest()
    status = Path(f"/proc/{client.server.pid}/status").read_text()
    client.server.stdin.close()
    client.server.wait()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024, all(answers)
