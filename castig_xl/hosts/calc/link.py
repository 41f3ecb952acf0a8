"""Calc's end of the line to the worker.

This file is copied into the add-in and runs in LibreOffice's own Python, which may be as old as 3.8
and has only the standard library.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import subprocess
import tempfile
import threading
import time
from typing import IO, Any

PROTOCOL = 1
KEPT_RANGES = 32
_KEPT_CELLS = 2_000_000
_SMALL_RANGE = 32  # cells; up to here, sending a range is cheaper than remembering it
_START_SECONDS = 120.0
_LIBREOFFICE_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
_REINSTALL = 'Run "castig doctor" in a terminal.'


class LinkError(Exception):
    """The worker gave no answer. The text says why, and what to do."""


class _Overdue(LinkError):
    pass


class _Process:
    """One worker, which is ended if it overruns. Pipes have no time-out on Windows, hence the thread."""

    def __init__(self, command: list[str]) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the worker
        environment = {key: text for key, text in os.environ.items() if key not in _LIBREOFFICE_VARIABLES}
        try:
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._log.close()
            raise LinkError(f"Castig's Python, {command[0]}, did not start: {error}. {_REINSTALL}") from None
        assert self._child.stdin and self._child.stdout
        self._requests: IO[bytes] = self._child.stdin
        self._replies: IO[bytes] = self._child.stdout
        self._deadline = float("inf")
        self._overran = False
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def _watch(self) -> None:
        while self.alive:
            if time.monotonic() > self._deadline:
                self._overran = True
                self._child.kill()
            time.sleep(0.25)

    def ask(self, request: dict[str, Any], seconds: float) -> Any:
        line = json.dumps(request, default=str).encode() + b"\n"
        self._deadline = time.monotonic() + seconds
        try:
            self._requests.write(line)
            self._requests.flush()
            return json.loads(self._replies.readline())
        except (OSError, ValueError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(15)  # it closes the pipe before it says what went wrong
            reason = self.close()
        finally:
            self._deadline = float("inf")
        if self._overran:
            raise _Overdue(
                f"No answer came within {seconds:g} s. Give symbols values, or allow longer with "
                '"castig install calc --timeout SECONDS".'
            )
        raise LinkError(f"The calculation stopped ({reason}). Recalculate to try again. {_REINSTALL}")

    def close(self) -> str:
        """End the worker, and give its last words."""
        self._child.kill()
        status = self._child.wait()
        words = []
        with contextlib.suppress(ValueError):
            self._log.seek(0)
            words = self._log.read().decode(errors="replace").strip().splitlines()
        for stream in (self._requests, self._replies, self._log):
            with contextlib.suppress(OSError):
                stream.close()
        return words[-1] if words else f"exit status {status}"


class Link:
    """Starts the worker when it is first needed, and again after it has stopped."""

    def __init__(self, command: list[str], seconds: float) -> None:
        self._command = command
        self._seconds = seconds
        self._lock = threading.Lock()
        self._process: _Process | None = None
        self._kept: list[tuple[int, Any]] = []  # the worker's slots and their ranges, latest first
        self._slots = itertools.count()
        self._overdue: tuple[float, Any, str] = (0.0, None, "")

    def call(self, name: str, arguments: tuple[Any, ...]) -> Any:
        """The result of a cell function, or a failure as text."""
        with self._lock:
            subject = (name, [each for each in arguments if _is_large(each)] or arguments)
            until, overdue_subject, message = self._overdue
            # Calc is frozen meanwhile, so a column of like formulas must not each wait its turn.
            if time.monotonic() < until and subject == overdue_subject:
                return message
            try:
                process = self._running()
                return process.ask(self._request(name, arguments), self._seconds)
            except LinkError as error:
                message = f"#CASTIG {error}"
                if isinstance(error, _Overdue):
                    self._overdue = (time.monotonic() + self._seconds, subject, message)
                return message

    def close(self) -> None:
        if self._process:
            self._process.close()
            self._process = None

    def _running(self) -> _Process:
        if self._process is None or not self._process.alive:
            self.close()
            self._kept = []
            process = _Process(self._command)
            if process.ask({}, _START_SECONDS) != PROTOCOL:
                process.close()
                raise LinkError('The add-in is from another release of Castig. Run "castig install calc".')
            self._process = process
        return self._process

    def _request(self, name: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
        sent = [self._packed(each) for each in arguments]
        # Each edit of a large model leaves an old copy behind, here and in the worker.
        in_use = sum(map(_is_large, arguments))
        while len(self._kept) > in_use and (
            len(self._kept) > KEPT_RANGES or sum(_cells(rows) for _, rows in self._kept) > _KEPT_CELLS
        ):
            self._kept.pop()
        return {"call": name, "arguments": sent, "keep": [slot for slot, _ in self._kept]}

    def _packed(self, argument: Any) -> Any:
        """A model goes down the pipe once; after that, its slot stands for it."""
        if not _is_large(argument):
            return argument
        for position, (slot, rows) in enumerate(self._kept):
            if rows == argument:
                self._kept.insert(0, self._kept.pop(position))
                return {"slot": slot}
        slot = next(self._slots)
        self._kept.insert(0, (slot, argument))
        return {"slot": slot, "rows": argument}


def _cells(argument: Any) -> int:
    return len(argument) * len(argument[0]) if isinstance(argument, tuple) and argument else 1


def _is_large(argument: Any) -> bool:
    return _cells(argument) > _SMALL_RANGE
