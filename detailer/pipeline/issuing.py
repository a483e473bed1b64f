"""Freezes elements for an issue, and replaces the file that keeps the issues."""

import os
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from detailer.kinds import detail
from detailer.model.issued import Snapshot
from detailer.model.spec import ElementSpec, ProjectInfo
from detailer.pipeline.processes import SpareProcess
from detailer.pipeline.workers import BuiltElement


@dataclass(frozen=True, eq=False)
class FrozenElement(BuiltElement):
    snapshot: Snapshot | None = None
    changed: bool = True
    """Whether its sheets differ from its last issue."""


def freeze(spec: ElementSpec, info: ProjectInfo, say: Callable[[str], None], spare: SpareProcess) -> BuiltElement:
    """Takes the place of `workers.make`. The sheets are drawn to be remembered, not to be written."""
    from detailer.drawing import draw
    from detailer.drawing.revision import drawn_snapshot, is_issued

    element = detail(spec, lambda step: say(f"{spec.id}: {step}"))
    say(f"{spec.id}: drawing")
    snapshot = drawn_snapshot(draw(element, info), element, info)
    return FrozenElement(spec.id, element, snapshot=snapshot, changed=not is_issued(element, snapshot))


def replace_history(path: Path, data: bytes) -> None:
    """In one step, so that a full disk or an interruption leaves the earlier file whole."""
    new = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with new.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        new.replace(path)
    except OSError as error:
        reason = "it is open in another program, or read-only" if isinstance(error, PermissionError) else error.strerror
        raise OSError(
            f"{path}: cannot be written ({reason}). Nothing was issued. Correct that, and try again."
        ) from error
    finally:
        with suppress(OSError):
            new.unlink()
