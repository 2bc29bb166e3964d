"""The process that answers LibreOffice's extension, one line of JSON for each line that it receives.

An installed extension stays when pip upgrades the package, so these messages may only gain keys.

| Request | Reply |
|---|---|
| ``call``, ``arguments`` | ``value``; or ``need``, and the request comes again with ``formulas`` |
| ``macro``, ``arguments`` | ``message``, after any number of ``ask``, each of which gets an ``answer`` |
"""

import functools
import gc
import json
import os
import sys
from typing import Any, BinaryIO

from brittle_xl.addin.calls import cell_result
from brittle_xl.addin.libreoffice import skipped
from brittle_xl.cells.errors import CellError
from brittle_xl.cells.grid import Grid, trimmed

_REMEMBERED = 200
_LONGEST_REMEMBERED = 200_000  # bytes


def _decoded(text: bytes | str) -> Any:
    return json.loads(text, object_hook=lambda part: CellError(part["error"]) if "error" in part else part)


def _encoded(**message: Any) -> bytes:
    return json.dumps(message, default=lambda error: {"error": error.code}).encode() + b"\n"


class Line:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def receive(self) -> bytes:
        """The next message. The process ends when LibreOffice has gone."""
        text = self._incoming.readline()
        if not text:
            raise SystemExit(0)
        return text

    def send(self, text: bytes) -> None:
        self._outgoing.write(text)
        self._outgoing.flush()

    def ask(self, service: str, *arguments: Any) -> Any:
        self.send(_encoded(ask=service, arguments=arguments))
        return _decoded(self.receive())["answer"]


def serve() -> None:
    # Whatever a library prints must not enter the conversation.
    line = Line(sys.stdin.buffer, os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    gc.set_threshold(100_000)  # a call makes many objects and few cycles
    # After an edit, most calls of a template come again with the same arguments.
    remembered = functools.lru_cache(_REMEMBERED)(_answer_call)
    while True:
        text = line.receive()
        if text.startswith(b'{"macro"'):
            line.send(_run_macro(_decoded(text), line))
        else:
            line.send((remembered if len(text) <= _LONGEST_REMEMBERED else _answer_call)(text))


def _run_macro(request: dict[str, Any], line: Line) -> bytes:
    from brittle_xl.addin.libreoffice.host import LibreOffice
    from brittle_xl.addin.macros import dispatch

    return _encoded(message=dispatch.run(LibreOffice(line.ask), request["macro"], request["arguments"]))


def _answer_call(text: bytes) -> bytes:
    request = _decoded(text)
    name, arguments = request["call"], request["arguments"]
    if skipped.doubtful_places(name, arguments):
        if "formulas" not in request:
            return _encoded(need="formulas")
        arguments = skipped.restored(name, arguments, request["formulas"])
    return _encoded(value=cell_result(name, list(map(_argument, arguments))))


def _argument(given: Any) -> Any:
    """A range comes as ``cells`` and their ``width``, or from an earlier extension as ``rows``."""
    if not isinstance(given, dict):
        return given
    if "rows" in given:
        return given["rows"]
    read = _remembered_grid if len(given["cells"]) <= _LONGEST_REMEMBERED else _grid
    return read(given["cells"], given["width"])


def _grid(text: str, width: int) -> Grid:
    cells = _decoded(text)
    return Grid(trimmed(cells), len(cells) // width, width)


_remembered_grid = functools.lru_cache(_REMEMBERED)(_grid)
