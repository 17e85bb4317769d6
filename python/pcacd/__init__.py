"""Finds the communities of a network at every resolution, and says which to look at.

>>> import pcacd
>>> result = pcacd.solve([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (5, 6), (4, 6)])
>>> result.communities
[{1, 2, 3}, {4, 5, 6}]

`pcacd.scanpy` and `pcacd.sklearn` have the same search in those packages' forms, and networkx has it as
`backend="pcacd"`.
"""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._api import info, load, score, solve
from ._messages import PcacdWarning
from ._options import Options, ReadOptions
from ._result import Level, Result, Solution

__all__ = [
    "Level",
    "Options",
    "PcacdWarning",
    "ReadOptions",
    "Result",
    "Solution",
    "info",
    "load",
    "score",
    "solve",
]
__version__ = _native.VERSION

if TYPE_CHECKING:
    from . import scanpy as scanpy
    from . import sklearn as sklearn
else:

    def __getattr__(name):
        # They need packages that the user may lack.
        if name in ("scanpy", "sklearn"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


# Pickles and help name them so, wherever they are defined.
PcacdWarning.__module__ = Level.__module__ = Result.__module__ = Solution.__module__ = __name__
