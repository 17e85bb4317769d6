"""The ranks of an mpi4py communicator, which succeed or fail together."""

import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _native

_REMEDY = (
    "install pcacd from source against the MPI that mpi4py uses: "
    "MPICC=mpicc pip install --force-reinstall --no-deps -C build-args='--features mpi' PATH_TO_PCACD"
)


def _checked(comm: Any) -> Any:
    mpi = sys.modules.get("mpi4py.MPI")
    if mpi is None or not isinstance(comm, mpi.Intracomm) or comm == mpi.COMM_NULL:
        raise TypeError(
            f"comm must be an intracommunicator of mpi4py, such as MPI.COMM_WORLD, not {comm!r:.60}"
        )
    if not mpi.Is_initialized() or mpi.Is_finalized():
        raise ValueError("comm cannot be used, since MPI has not started or has ended")
    if comm.size > 1 and (cause := _native.mpi_mismatch(mpi._sizeof(mpi.Comm), mpi.Get_library_version())):
        raise ValueError(f"comm cannot be used, since {cause}; {_REMEDY}")
    if comm.size > 1 and mpi.Query_thread() < mpi.THREAD_SERIALIZED:
        raise ValueError(
            "comm cannot be used from pcacd's thread; leave mpi4py.rc.thread_level at 'multiple'"
        )
    return mpi


class Ranks:
    """A duplicate of the caller's communicator, so that no message of either side meets the other's."""

    def __init__(self, comm: Any) -> None:
        self._comm = None
        if comm is not None and (mpi := _checked(comm)) and comm.size > 1:
            self._comm = comm.Dup()
            # mpi4py has errors returned, and the library expects MPI's default.
            self._comm.Set_errhandler(mpi.ERRORS_ARE_FATAL)
        self.is_first = self._comm is None or self._comm.rank == 0
        self.handle: int | None = None if self._comm is None else self._comm.py2f()

    def __enter__(self) -> "Ranks":
        return self

    def __exit__(self, *_: object) -> None:
        if self._comm is not None:
            self._comm.Free()

    @contextmanager
    def together(self) -> Iterator[None]:
        """What one rank raises, all raise. The others would otherwise wait for it for ever."""
        if self._comm is None:
            yield
            return
        failure: BaseException | None = None
        try:
            yield
        except BaseException as error:
            failure = error
        # A blocking call would spin, and take a core from a rank that reads the graph.
        barrier = self._comm.Ibarrier()
        while True:
            try:
                if barrier.Test():
                    break
                time.sleep(0.002)
            except BaseException as error:
                failure = failure or error
        for rank, theirs in enumerate(self._comm.allgather(failure and _portable(failure))):
            if failure is None and theirs is not None:
                failure = theirs
                failure.add_note(f"This happened on rank {rank}.")
        if failure is not None:
            raise failure


def _portable(error: BaseException) -> BaseException:
    try:
        copy: BaseException = pickle.loads(pickle.dumps(type(error)(*error.args)))
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")
    return copy
