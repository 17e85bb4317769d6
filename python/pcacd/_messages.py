"""The library's errors and notes as exceptions and warnings."""

import importlib
import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType

from . import _native
from ._spelling import spelt


class PcacdWarning(UserWarning):
    """A note on how the graph was taken or the search went."""


class MissingFile(FileNotFoundError, ValueError):
    """Bad input, and also what Python's own functions raise."""


_IGNORED = ContextVar[tuple[str, ...]]("ignored", default=())


@contextmanager
def translated() -> Iterator[None]:
    """Turns the library's errors into Python's own types and words."""
    try:
        yield
    except _native.Refusal as refusal:
        (message,) = refusal.args
        raise (MissingFile if message.kind == "missing_file" else ValueError)(spelt(message)) from None
    except _native.Failure as failure:
        raise RuntimeError(spelt(*failure.args)) from None


@contextmanager
def ignoring(*kinds: str) -> Iterator[None]:
    """Keeps the library's notes of these kinds from being warnings, on this thread alone."""
    token = _IGNORED.set(_IGNORED.get() + kinds)
    try:
        yield
    finally:
        _IGNORED.reset(token)


def warn(notes: Iterable[_native.Message | str]) -> None:
    """Blames the nearest line outside this package. A note of Python's own is just its text."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "pcacd":
        frame, level = frame.f_back, level + 1
    for note in notes:
        if isinstance(note, str) or note.kind not in _IGNORED.get():
            warnings.warn(note if isinstance(note, str) else spelt(note), PcacdWarning, stacklevel=level)


def needed(module: str, purpose: str, package: str | None = None) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = package or module.partition(".")[0]
        raise ModuleNotFoundError(
            f"{purpose} needs {package}; pip install {package}", name=error.name
        ) from error
