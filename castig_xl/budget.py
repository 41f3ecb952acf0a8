"""A time limit on exact algebra, which cannot be told in advance how long it will take."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from castig_xl.errors import OverBudgetError

SECONDS = 10.0
# The limit is on processor time, so that a busy machine gives the same answers, up to this many times later.
PATIENCE = 3
_running = threading.local()


class _OutOfTime(BaseException):
    """Not an Exception, so that no library's handler swallows it."""


@contextmanager
def time_limit(seconds: float | None = None) -> Iterator[None]:
    """Stop the block with OverBudgetError after `seconds`. Inside another limit, the outer one rules."""
    if getattr(_running, "limited", False):
        yield
        return
    seconds = seconds or SECONDS
    _running.limited = True
    try:
        with _tracing(seconds) if sys.platform in ("emscripten", "wasi") else _watchdog(seconds):
            yield
    except (_OutOfTime, RecursionError, MemoryError):
        raise OverBudgetError(
            f"The algebra outgrew its budget of {seconds:g} s. Give some symbols values in a Parameters "
            "table; with all of them given, the answer comes at once."
        ) from None
    finally:
        _running.limited = False


@contextmanager
def _watchdog(seconds: float) -> Iterator[None]:
    """Costs the block nothing, and unlike a signal works on Windows and off the main thread."""
    import ctypes

    worker = ctypes.c_ulong(threading.get_ident())
    finished = threading.Lock()
    finished.acquire()

    spent, latest = time.process_time() + seconds, time.monotonic() + PATIENCE * seconds

    def watch() -> None:
        wait = seconds
        while not finished.acquire(timeout=wait):
            wait = min(spent - time.process_time(), latest - time.monotonic())
            if wait < 0.01:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(_OutOfTime))
                wait = 0.5

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.release()
        watcher.join()


@contextmanager
def _tracing(seconds: float) -> Iterator[None]:
    """Slower, for a Python without threads."""
    deadline = time.monotonic() + seconds

    def check(frame: FrameType, event: str, argument: object) -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    before = sys.gettrace()
    sys.settrace(check)
    try:
        yield
    finally:
        sys.settrace(before)
