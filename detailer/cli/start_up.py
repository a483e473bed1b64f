"""Sets the interpreter up for a command. A script that calls the API keeps its own settings."""

import atexit
import gc
import os
import sys
from functools import cache
from importlib.util import LazyLoader, find_spec, module_from_spec

from detailer.cli import terminal

_OBJECTS_WHILE_LOADING, _OBJECTS = 500_000, 300_000
"""How many are made between two searches for garbage. A build makes many objects and few cycles."""
_THREAD_TURN = 0.0005
"""Seconds. Another process's result arrives in small pieces, each of which waits for a turn of the reading thread."""
_SELDOM_USED = "f2py", "testing", "polynomial"
"""Parts of numpy that scipy loads only because it lists all of numpy's names."""


def set_up() -> None:
    # Before numpy loads: our matrices are small, and lose more time on threads than they gain.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would search every installed package for them
    gc.set_threshold(_OBJECTS_WHILE_LOADING)
    atexit.register(gc.freeze)  # sweeping a build's objects would only delay the exit
    sys.setswitchinterval(_THREAD_TURN)
    terminal.tolerate_any_encoding()


def load_numpy() -> None:
    """Each of its seldom used parts is loaded when something in it is first asked for."""
    import numpy

    for part in _SELDOM_USED:
        if (name := f"numpy.{part}") not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)


def on_progress(step: str) -> None:
    """Shows a step of the work. The first one marks the end of loading."""
    _keep_what_is_loaded()
    terminal.show_progress(step)


@cache
def _keep_what_is_loaded() -> None:
    """The modules stay to the end, so no search for garbage need go through them."""
    if gc.get_threshold()[0] == _OBJECTS_WHILE_LOADING:
        gc.freeze()
        gc.set_threshold(_OBJECTS)
