"""The CPU time of an algorithm's own work."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import NamedTuple, Self, TypeVar, cast

from antjam.core.compiling.numba_internals import around_compiling

# The threads and processes that timed code has started. A pool may serve one run after another.
_started: set[int] = set()
_native_threads = 0
_SPIN_SECONDS = 0.2
_TRIFLE, _SHORTEST_UNASKED, _LONGEST_UNASKED = 0.0005, 0.001, 0.01  # seconds

Result = TypeVar("Result")


class _Asked(NamedTuple):
    """When the helpers were last asked, with our `own` seconds then, and what they had `used`."""

    at: float
    own: float
    used: float


class Stopwatch:
    """Adds up the CPU time of the calls that it is given to `time`, less compilation.

    With `helpers`, the threads and processes that those calls start count too, also while they
    work between two calls. Reading their clocks is slow, so it is done only for users' code.
    """

    def __init__(self, *, helpers: bool = False) -> None:
        self._helpers = helpers
        self._thread = threading.get_ident()
        self._own = self._others = 0.0
        self._is_running, self._first = False, cast(_Reading | None, None)

    @property
    def seconds(self) -> float:
        return self._own + max(self._others, 0.0)

    def __enter__(self) -> Self:
        self._first = _read_when_quiet() if self._helpers else None
        self._asked = _Asked(time.perf_counter(), 0.0, 0.0)
        self._listening = around_compiling(self._compiling)
        self._listening.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._listening.__exit__(None, None, None)
        if self._first:
            self._others += _used_since(self._first)

    def time(self, call: Callable[..., Result], *arguments: object) -> Result:
        self._is_running = True
        self._own -= time.thread_time()
        try:
            return call(*arguments)
        except SystemError as error:  # what numba makes of Ctrl-C while a kernel returns an array
            cause: BaseException = error
            while cause.__cause__:
                cause = cause.__cause__
            raise cause if isinstance(cause, KeyboardInterrupt) else error from None
        finally:
            self._own += time.thread_time()
            self._is_running = False

    def read(self) -> float:
        """Return the seconds so far. Helpers are asked only when they may have worked."""
        own = self._own + time.thread_time() if self._is_running else self._own
        if not self._first:
            return own
        passed = time.perf_counter() - self._asked.at
        waited = passed - (own - self._asked.own)
        is_due = self._asked.used > _TRIFLE or waited > _TRIFLE or passed > _LONGEST_UNASKED
        # Asking can take a millisecond, and in mid-call the algorithm may read in a tight loop.
        if is_due and (passed > _SHORTEST_UNASKED or not self._is_running):
            with self.paused() if self._is_running else nullcontext():
                used = self._others + _used_since(self._first)
            self._asked = _Asked(time.perf_counter(), own, max(used, self._asked.used))
        return own + self._asked.used

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave a block out of the call that is being timed."""
        self._own, self._is_running = self._own + time.thread_time(), False
        try:
            yield
        finally:
            self._own, self._is_running = self._own - time.thread_time(), True

    @contextmanager
    def without_helpers(self) -> Iterator[None]:
        """Leave out the threads and processes of a block, which work for someone else."""
        before = _read() if self._helpers else None
        yield
        if before:
            self._others -= _used_since(before)

    @contextmanager
    def _compiling(self) -> Iterator[None]:
        started = time.thread_time()
        if threading.get_ident() != self._thread:
            yield
            self._others -= time.thread_time() - started
            return
        with self.without_helpers():
            yield
            if self._helpers:  # numba loads a BLAS of its own
                _read_when_quiet()
        self._own -= (time.thread_time() - started) * self._is_running


@contextmanager
def starting_helpers() -> Iterator[None]:
    """Let the threads and processes that a block starts count for the runs that they serve."""
    before = _read()
    yield
    _used_since(before)


class _Reading(NamedTuple):
    """The CPU seconds of all our other threads and child processes, and of each living one."""

    total: float
    each: dict[int, float]


def _used_since(earlier: _Reading) -> float:
    """Leave out what the program around us had started, and antjam's own background threads."""
    now = _read()
    ours = {t.native_id for t in threading.enumerate() if t.name.startswith("antjam-")}
    _started.intersection_update(now.each)
    _started.update(now.each.keys() - earlier.each.keys() - ours)
    strangers = sum(now.each[n] - earlier.each.get(n, 0.0) for n in now.each.keys() - _started)
    return now.total - earlier.total - strangers


def _read_when_quiet() -> _Reading:
    """A library's new pool of threads spins for a while, which is no algorithm's work."""
    global _native_threads
    with suppress(OSError):
        count = len(os.listdir("/proc/self/task")) - threading.active_count()  # noqa: PTH208
        if count > _native_threads:
            _native_threads = count
            time.sleep(_SPIN_SECONDS)
    return _read()


def _read() -> _Reading:
    threads, children = {}, {}
    if sys.platform == "linux":  # elsewhere, a child counts once it has ended
        for thread in threading.enumerate():
            if thread.native_id and thread is not threading.current_thread():
                with suppress(OSError):
                    threads[thread.native_id] = _clock(thread.native_id, of_thread=True)
        children = {pid: _of_family(pid) for pid in _children(os.getpid())}
    total = time.process_time() - time.thread_time() + _of_ended_children()
    return _Reading(total + sum(children.values()), threads | children)


def _of_ended_children() -> float:
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _children(pid: int) -> list[int]:
    found = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):  # the thread has just ended
            found += (task / "children").read_bytes().split()
    return list(map(int, found))


def _of_family(pid: int) -> float:
    """Return the CPU time of a living process and of all its descendants."""
    try:
        status = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
        ended = (int(status[13]) + int(status[14])) / os.sysconf("SC_CLK_TCK")  # cutime, cstime
        return _clock(pid, of_thread=False) + ended + sum(map(_of_family, _children(pid)))
    except OSError:
        return 0.0


def _clock(number: int, *, of_thread: bool) -> float:
    """Read the clock that Linux derives from an id. pthread's own call can crash on a dead one."""
    return time.clock_gettime(~number << 3 | (6 if of_thread else 2))
