"""One line of progress, in a terminal or a notebook."""

import shutil
import sys
import time
from types import TracebackType

from . import _native
from ._messages import warn

# The seconds before the first line, so that a short search shows none.
_DELAY = 1.0
# The seconds between lines, since a notebook is slow to take updates.
_GAP = 0.25


class Progress:
    """Watches a search. `wanted=None` shows the line only where a person would see it change."""

    def __init__(self, wanted: bool | None) -> None:
        kind = type(sys.stderr).__module__.partition(".")[0]
        is_live = kind in ("ipykernel", "marimo") or getattr(sys.stderr, "isatty", bool)()
        self._is_wanted = sys.stderr is not None and (is_live if wanted is None else wanted)
        self._start, self._due, self._width = time.monotonic(), _DELAY if wanted is None else 0, 0

    def __call__(self, stage: str | None, notes: list[_native.Message]) -> None:
        if notes:
            self._clear()
            warn(notes)
        if self._is_wanted and stage and (seconds := time.monotonic() - self._start) >= self._due:
            line = f"pcacd, {seconds:.0f} s: {stage}"[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._due, self._width = seconds + _GAP, len(line)

    def _clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self._clear()
