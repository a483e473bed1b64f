"""A pool of processes that stop quietly on Ctrl+C, and never outlive the program."""

import atexit
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from multiprocessing import get_context, parent_process
from typing import Any, TypeVar

Result = TypeVar("Result")

_busy, _interrupted = threading.Event(), threading.Event()


def pool_of(size: int) -> ProcessPoolExecutor:
    """Processes are spawned everywhere, as they are on Windows."""
    return ProcessPoolExecutor(size, get_context("spawn"), _start)


def submit(pool: ProcessPoolExecutor, task: Callable[..., Result], *arguments: Any) -> Future[Result]:
    if sys.platform == "win32":
        return pool.submit(_run, task, *arguments)
    # A process that this starts inherits the block, and so takes no Ctrl+C before it is ready for one.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(_run, task, *arguments)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class SpareProcess:
    """A second process that does tasks in turn while this one goes on. Unless it is `wanted`, there is none."""

    def __init__(self, wanted: bool) -> None:
        self._pool = pool_of(1) if wanted else None

    def __bool__(self) -> bool:
        return self._pool is not None

    def begin(
        self, task: Callable[..., Result], *arguments: Any, instead: Callable[[], Result] | None = None
    ) -> Callable[[], Result]:
        """Returns what waits for the result. If the other process has none, that calls the task, or `instead`."""
        future, here = None, instead or partial(task, *arguments)
        with suppress(BrokenProcessPool):
            future = submit(self._pool, task, *arguments) if self._pool else None
        return lambda: future.result() if future and not future.exception() else here()

    def close(self) -> None:
        """The process ends when it has done the tasks that it was given."""
        if self._pool:
            self._pool.shutdown(wait=False)


NO_SPARE = SpareProcess(wanted=False)


def _start() -> None:
    gc.set_threshold(100_000)  # a build makes many objects and few cycles
    atexit.register(os._exit, 0)  # the program waits for this process to end, and clearing up would delay that
    threading.Thread(target=_end_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, _interrupt)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _interrupt(*_: object) -> None:
    """Only a task is cut short. Between tasks it would print a traceback, or leave half a result in the pipe."""
    _interrupted.set()
    if _busy.is_set():
        raise KeyboardInterrupt


def _run(task: Callable[..., Result], *arguments: Any) -> Result:
    try:
        _busy.set()
        if _interrupted.is_set():
            raise KeyboardInterrupt
        return task(*arguments)
    finally:
        _busy.clear()
