"""The library's errors and notes as exceptions and warnings, with options spelt as in Python."""

import importlib
import inspect
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import ModuleType

from . import _native
from ._options import choices, hints, is_flag


class PcacdWarning(UserWarning):
    """A note on how the graph was taken or the search went."""


class MissingFile(FileNotFoundError, ValueError):
    """Bad input, and also what Python's own functions raise."""


# Quoted text is the user's, and stays as it is.
_FLAG = re.compile(r'"[^"]*"|(?<![^\s(`])--([a-z]+(?:-[a-z]+)*)(?![\w./-]\w)(?: ([^\s;)`]*[^\s;)`,.:]))?')
_OTHERS = {"out": "folder=", "graph": "graph=", "solution": "solution=", "column": "column="}


def _value(name: str, word: str) -> str | None:
    """How Python gives `word` to the option, if it is a value and not the sentence going on."""
    if word in choices(name) or (name, word) == ("layers", "relation"):
        return f'"{word}"'
    if name == "header":
        return {"yes": "True", "no": "False"}.get(word)
    if name == "columns" and "," in word:
        return f"[{', '.join(own if own.isdigit() else repr(own) for own in word.split(','))}]"
    if re.fullmatch(r"[\d.e-]+:[\d.e-]+", word):
        return f"({word.replace(':', ', ')})"
    return word if re.fullmatch(r"\d[\d.e-]*|[A-Z]+", word) else None


def _keyword(match: re.Match[str]) -> str:
    name, word = (match[1] or "").replace("-", "_"), match[2]
    if name not in hints() and name not in _OTHERS and not is_flag(name):
        return match[0]
    if word and (value := _value(name, word)):
        return f"{name}={value}"
    keyword = f"{name}=True" if is_flag(name) and name != "header" else _OTHERS.get(name, f"{name}=")
    return f"{keyword} {spelt(word)}" if word else keyword


def _algorithms(match: re.Match[str]) -> str:
    return "algorithm=" + " or ".join(f'"{name}"' for name in match[1].split(" or "))


def spelt(text: str) -> str:
    """`--effort quick` becomes `effort="quick"`, and `--exact` becomes `exact=True`."""
    text = re.sub(r"^the network, line (\d+)", lambda line: f"edge {int(line[1]) - 1} of the network", text)
    text = re.sub(r"^--to ", "", text)
    text = re.sub(r"(?<=low end first, not )(\S+):(\S+)$", r"(\1, \2)", text)
    text = re.sub(r"--algorithm (\S+(?: or \S+)+)$", _algorithms, text)
    return _FLAG.sub(_keyword, text)


@contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except _native.Refusal as refusal:
        text = spelt(str(refusal))
        raise (MissingFile if "(os error 2)" in text else ValueError)(text) from None
    except RuntimeError as failure:
        failure.args = tuple(spelt(own) if isinstance(own, str) else own for own in failure.args)
        raise


def warn(notes: Iterable[str]) -> None:
    """Blames the nearest line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "pcacd":
        frame, level = frame.f_back, level + 1
    for note in notes:
        warnings.warn(spelt(note), PcacdWarning, stacklevel=level)


def needed(module: str, purpose: str, package: str | None = None) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = package or module.partition(".")[0]
        raise ModuleNotFoundError(
            f"{purpose} needs {package}; pip install {package}", name=error.name
        ) from error
