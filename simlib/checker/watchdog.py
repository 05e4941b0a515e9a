"""Run a student's code so that no mistake in it can hang or flood the kernel."""

import contextlib
import ctypes
import io
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from .verdict import NOT_ATTEMPTED, Fault, Untouched, Verdict

STALL = 3.0  # seconds that one call may take


class Stalled(BaseException):
    """Not an Exception, so that the student's own `except Exception` lets it through."""


class _Silence(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextlib.contextmanager
def watched(progress: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Raise Stalled inside the block once `progress()` has stayed the same for STALL seconds.

    An alarm signal would not do: Windows has none, and a kernel may run cells in any thread.
    """
    thread, done, firing = (
        ctypes.c_ulong(threading.get_ident()),
        threading.Event(),
        threading.Lock(),
    )

    def watch() -> None:
        seen, since = progress(), time.monotonic()
        while not done.wait(0.05):
            if (now := progress()) != seen:
                seen, since = now, time.monotonic()
            with firing:
                if time.monotonic() - since > STALL and not done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Stalled))

    threading.Thread(target=watch, daemon=True).start()
    # A print or a warning in the student's function would be repeated for every draw.
    with (
        contextlib.redirect_stdout(_Silence()),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        warnings.simplefilter("ignore")
        try:
            yield
        finally:
            with firing:
                done.set()


def verdict_of(check: Callable[[], Verdict]) -> Verdict:
    """The verdict of a check, which may end early with a Fault or as Untouched."""
    try:
        return check()
    except Untouched:
        return NOT_ATTEMPTED
    except Fault as fault:
        return Verdict(False, str(fault))


@contextlib.contextmanager
def students_code(
    progress: Callable[[], object] = lambda: None,
    stalled: Callable[[], str] = lambda: "Does every loop in it have a way to end?",
) -> Iterator[None]:
    """Watch the block, and turn whatever goes wrong in it into a Fault."""
    try:
        with watched(progress):
            yield
    except (Fault, Untouched):
        raise
    except Stalled:
        raise Fault(
            f"Your function ran for {STALL:g} seconds without returning. {stalled()}"
        ) from None
    except (Exception, SystemExit) as error:
        if "'ellipsis'" in str(error):  # arithmetic on a ... that is still to be filled in
            raise Untouched from None
        raise Fault(_describe(error)) from None


def _describe(error: BaseException) -> str:
    ours = str(Path(__file__).parents[1])
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [f for f in frames if not f.filename.startswith((ours, contextlib.__file__))]
    own = [f for f in theirs if f.filename == theirs[0].filename]
    where = f", at the line `{own[-1].line}`" if own and own[-1].line else ""
    advice = ""
    if isinstance(error, NameError):
        advice = " Is it misspelt, or is there an import or a cell that you have not run?"
    elif isinstance(error, RecursionError):
        advice = " It calls itself without end."
    return f"Your function raised {type(error).__name__} ({str(error)[:200]}){where}.{advice}"
