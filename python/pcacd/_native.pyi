from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "HAS_MPI",
    "VERSION",
    "Answer",
    "Failure",
    "Message",
    "Network",
    "Refusal",
    "check",
    "factorize",
    "judge",
    "main",
    "measures",
    "mpi_mismatch",
    "shortage",
    "solve",
    "upper_half",
]

_Path: TypeAlias = str | PathLike[str]

HAS_MPI: bool
VERSION: str

@final
class Message:
    """A note or an error. As a string, it is in the command line's words."""

    @property
    def kind(self) -> str:
        """What it is about, whatever its words. Empty for a warning that an earlier release stored."""

    @property
    def parts(self) -> list[tuple[Literal["words", "fact", "option"], str, str | None]]:
        """Each with its name and its text. Words have no name, and an option may have no text."""

class Refusal(ValueError):
    """Bad input. Its argument is a Message."""

class Failure(RuntimeError):
    """The islands failed. Its argument is a Message."""

@type_check_only
class Columns(TypedDict):
    names: list[str] | NDArray[np.int64]
    sides: list[bool]
    ends: NDArray[np.uint32]
    weights: NDArray[np.float64] | None
    layers: tuple[list[str], NDArray[np.uint32]] | None
    times: tuple[list[str], NDArray[np.uint32]] | None
    is_dense: bool
    notes: list[str]

# An attribute's name, its type, its values, and each row's place among those.
_Column: TypeAlias = tuple[str, str, list[str] | NDArray[np.int64] | NDArray[np.float64], NDArray[np.uint32]]

@final
class Network:
    """Its nodes are in the order of their names. All `options` here are JSON."""

    @staticmethod
    def read(path: _Path, options: str) -> Network: ...
    @staticmethod
    def of_columns(columns: Columns, options: str) -> tuple[Network, bytearray]:
        """Also gives each node's number in the columns, as uint32."""

    def with_columns(self, own: list[_Column], frame: list[_Column] | None, options: str) -> Network:
        """A copy with attributes: its `own` by node, a `frame` of any rows, and what `options` say."""

    def attributes(self) -> list[str]: ...
    def with_attribute(self, name: str, groups: list[list[str]]) -> Network:
        """A copy in which `attribute:NAME` stands for these groups of each node in each slice."""

    def names(self) -> list[str]: ...
    def times(self) -> list[str]: ...
    def louvain_levels(self, resolution: float, seed: int) -> list[bytearray]: ...
    def notes(self) -> list[Message]: ...
    def info(self) -> str: ...
    def score(
        self,
        groups: tuple[str, str | None],
        truth: tuple[str, str | None] | None,
        resolution: float,
        alpha: float,
    ) -> tuple[str, list[Message]]:
        """From sources of groups, each with its column, to JSON and notes."""

@final
class Answer:
    @staticmethod
    def load(folder: _Path) -> Answer: ...
    def record(self) -> str: ...
    def table(self) -> str: ...
    def report(self, folder: _Path) -> str | None: ...
    def failure(self) -> Message | None: ...
    def notes(self) -> list[Message]:
        """The record's warnings."""

    def labels(self, solution: int) -> bytearray:
        """As uint32."""

    def levels(self) -> int:
        """Their number, which is 0 for a loaded folder that lacks them."""

    def level_labels(self, place: int) -> bytearray:
        """As uint32."""

    def csv(self, name: str) -> str | None:
        """The text of summary.csv, links.csv, changes.csv or cut.csv."""

    def confidence(self) -> bytearray | None:
        """As float64."""

    def memberships(self, solution: int) -> list[tuple[int, int, float]] | None:
        """Node, community and strength."""

    def best_at(self, resolution: float) -> int: ...
    def nearest(self, communities: int) -> tuple[int, Message | None]:
        """With a note if it has another count."""

    def save(self, folder: _Path, force: bool) -> tuple[Path, list[Message]]:
        """Gives the folder that it wrote, and notes."""

    def export(
        self,
        to: _Path,
        solution_or_level: tuple[int | None, int | None],
        graph: _Path | None,
        flags: tuple[bool, bool, bool],
    ) -> list[Message]:
        """The `flags` are wide, force and raw_names."""

def check(options: str) -> None:
    """Refuses what `solve` would refuse on threads, whatever the network."""

def solve(
    network: Network | None,
    options: str,
    watch: Callable[[str | None, list[Message]], None],
    communicator: int | None,
) -> tuple[Answer | None, BaseException | None]:
    """Tells `watch` the stage and any new notes, several times a second.

    An exception there or from a signal stops the search, and comes back beside the answer so far.
    `communicator` is a Fortran handle; only its rank 0 brings a network and gets an answer.
    """

def mpi_mismatch(handle_bytes: int, version: str) -> str | None:
    """Why this build cannot use the communicators of an MPI with such handles and this version."""

def factorize(values: NDArray[np.int64]) -> tuple[bytearray, bytearray]:
    """The distinct values by first appearance, and each one's place among them as uint32."""

def upper_half(
    rows: NDArray[np.uint32], columns: NDArray[np.uint32], values: NDArray[np.float64]
) -> tuple[tuple[bytearray, bytearray], int]:
    """The ends and values of the cells from the diagonal up, and the XOR of a hash of all cells off it.

    A cell has the hash of its mirror image, so in a symmetric matrix they cancel.
    """

def judge(names: list[str], rows: list[list[str]], options: str) -> tuple[list[int], bool, list[int | None]]:
    """The places that the command line would take from a table with these names and first rows.

    First the two ends, and whether their names tell so. Then the weight, the sign, and an unused measure and
    time.
    """

def shortage(bytes: int) -> str | None:
    """The memory needed and the limit, as a phrase, if this process cannot take `bytes` more."""

def measures() -> list[str]: ...
def main(words: list[str]) -> int: ...
