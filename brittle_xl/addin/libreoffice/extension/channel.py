"""The worker process, and the lines of JSON that go to it and come back."""

from __future__ import annotations

import contextlib
import json
import queue
import subprocess
import tempfile
import threading
from typing import Any


class WorkerError(Exception):
    """The worker did not answer. The message says why."""


class WorkerEndedError(WorkerError):
    pass


class Channel:
    """A started worker. It ends when its input closes, so it does not outlive LibreOffice."""

    def __init__(self, command: list[str]) -> None:
        self._complaints = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        try:
            self._process: Any = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._complaints,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as problem:
            self._complaints.close()
            raise WorkerError(f"{command[0]} could not be started ({problem.strerror})") from problem
        self._requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._converse, daemon=True).start()

    def exchange(self, message: dict[str, Any], seconds: float) -> dict[str, Any]:
        """Send a message and wait for the reply. After any failure the channel is closed."""
        self._requests.put(json.dumps(message).encode() + b"\n")
        try:
            return json.loads(self._replies.get(timeout=seconds))
        except queue.Empty:
            self.close()
            raise WorkerError(f"Python did not answer within {seconds:g} seconds, and was stopped") from None
        except ValueError:
            last_words = self._last_words()
            self.close()
            raise WorkerEndedError(f"Python ended ({last_words})") from None

    def _converse(self) -> None:
        """Writing can block as well as reading, so both are left to a thread. An empty request ends it."""
        while request := self._requests.get():
            try:
                self._process.stdin.write(request)
                self._process.stdin.flush()
                self._replies.put(self._reply())
            except (OSError, ValueError):
                self._replies.put(b"")

    def _reply(self) -> bytes:
        """A start-up script of the user's Python may have printed lines of its own."""
        return next((line for line in self._process.stdout if line.startswith(b'{"')), b"")

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._complaints.seek(0)
        lines = self._complaints.read().decode("utf-8", "replace").strip().splitlines()
        return lines[-1][:300] if lines else f"exit status {self._process.returncode}"

    def close(self) -> None:
        self._requests.put(b"")
        self._process.kill()
        self._process.wait()
        self._complaints.close()
