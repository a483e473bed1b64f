"""A pool of processes that stop quietly on Ctrl+C, and never outlive the program."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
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


def _start() -> None:
    gc.set_threshold(100_000)  # a build makes many objects and few cycles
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
