"""Details and draws elements, here or over several processes. What goes wrong with one stays with that one."""

from __future__ import annotations

import gc
import os
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING

from detailer.export.file_names import DXF, PDF, SVG
from detailer.kinds import detail
from detailer.kinds.registry import Deferred, kind_named
from detailer.model.digest import digest_of
from detailer.model.element import Element
from detailer.model.errors import InputError
from detailer.model.spec import ElementSpec, ProjectInfo
from detailer.model.style import styled, symbol_file
from detailer.pipeline.processes import NO_SPARE, SpareProcess, pool_of, submit

if TYPE_CHECKING:
    from detailer.export.viewer import IndexPart, SheetViews

_MOST = 60
"""Windows can wait on no more processes."""
_SPARE_MODULES = (
    "drawing.sheets", "export.dxf", "export.sheet_pdf", "export.sheet_svg", "export.report_pdf",
    "pipeline.build_set",
)  # fmt: skip


@dataclass(frozen=True)
class SheetFiles:
    """An element's sheets in every format."""

    dxf: bytes
    pdf: bytes
    svgs: Sequence[bytes]
    views: Sequence[SheetViews]
    revision: str
    """As its title blocks have it."""

    def files(self, name: str) -> dict[str, bytes]:
        sheets = {SVG.format(name, number): svg for number, svg in enumerate(self.svgs, 1)}
        return {DXF.format(name): self.dxf, PDF.format(name): self.pdf, **sheets}

    def part(self, element: Element, info: ProjectInfo) -> IndexPart:
        from detailer.export.viewer import element_part

        return replace(element_part(element, self.views, self.svgs, info), revision=self.revision)


@dataclass(frozen=True, eq=False)
class BuiltElement:
    """An element with its drawing, or why there is none."""

    id: str
    element: Element | None = None
    drawing: SheetFiles | Callable[[], SheetFiles] | None = None
    """Its sheets, or what waits for them."""
    part: IndexPart | None = None
    """Of index.html."""
    problems: tuple[str, ...] = ()
    """With its input."""
    fault: str = ""
    """Of the program: a traceback."""

    def finished(self, info: ProjectInfo) -> tuple[SheetFiles, IndexPart]:
        assert self.element and self.drawing
        drawn = self.drawing() if callable(self.drawing) else self.drawing
        return drawn, self.part or drawn.part(self.element, info)


Say = Callable[[str], None]
Task = Callable[[ElementSpec, ProjectInfo, Say, SpareProcess], BuiltElement]
"""What is done for each element, with the office's style in force."""


def _drawn(element: Element, info: ProjectInfo, digest: str) -> SheetFiles:
    # Imported here: a process that only details, or only draws, saves loading the other half.
    from detailer.drawing import draw
    from detailer.drawing.revision import revision_on
    from detailer.export.dxf import dxf_bytes
    from detailer.export.sheet_pdf import sheets_pdf_bytes
    from detailer.export.sheet_svg import svg_bytes
    from detailer.export.viewer import views_of

    with styled(info.style):
        drawing = draw(element, info)
        pdf, revision = sheets_pdf_bytes(drawing, info.language), revision_on(drawing, element, info)
        return SheetFiles(dxf_bytes(drawing, digest), pdf, svg_bytes(drawing), views_of(drawing), revision)


def _warm_up(kind: str, info: ProjectInfo) -> None:
    """Loads the modules, wording and fonts that a spare process will need, while the first one analyses."""
    gc.disable()  # the process lives for one element
    for name in _SPARE_MODULES:
        import_module(f"detailer.{name}")
    if isinstance(sheets := kind_named(kind).sheets, Deferred):
        sheets.load()
    with styled(info.style):
        for name in (info.language, f"report/{info.language}"):
            symbol_file(name)

    from detailer.export.report_type import load_fonts

    load_fonts()


def spare_for(specs: Sequence[ElementSpec], info: ProjectInfo, jobs: int | None, started: SpareProcess) -> SpareProcess:
    """A lone element that is slow to check gets a second process, if more than one is allowed: the one that is
    `started`, if any.
    """
    allowed = (jobs or os.cpu_count() or 1) > 1
    wanted = allowed and len(specs) == 1 and kind_named(specs[0].kind).slow_to_check
    spare = started if wanted and started else SpareProcess(wanted)
    if spare:
        spare.begin(_warm_up, specs[0].kind, info)
    return spare


def make(spec: ElementSpec, info: ProjectInfo, say: Say, spare: SpareProcess) -> BuiltElement:
    """A spare process draws the element while it is checked here. That drawing serves if the element holds."""
    early: list[tuple[Element, Callable[[], SheetFiles]]] = []
    digest = digest_of(spec)

    def on_draft(draft: Element) -> None:
        if spare:
            early.append((draft, spare.begin(_drawn, draft, info, digest)))

    element = detail(spec, lambda step: say(f"{spec.id}: {step}"), on_draft)
    say(f"{spec.id}: drawing")
    for draft, drawing in early:
        if element.holds and element.groups is draft.groups and element.basis == draft.basis:
            return BuiltElement(spec.id, element, drawing)
    drawn = _drawn(element, info, digest)
    return BuiltElement(spec.id, element, drawn, drawn.part(element, info))


def _guarded(
    task: Task, spec: ElementSpec, info: ProjectInfo, say: Say = lambda _: None, spare: SpareProcess = NO_SPARE
) -> BuiltElement:
    try:
        with styled(info.style):
            return task(spec, info, say, spare)
    except InputError as error:
        return BuiltElement(spec.id, problems=error.problems)
    except BrokenPipeError:
        raise
    except Exception:
        return BuiltElement(spec.id, fault=traceback.format_exc())


def make_all(
    specs: Sequence[ElementSpec],
    info: ProjectInfo,
    jobs: int,
    say: Say,
    spare: SpareProcess = NO_SPARE,
    task: Task = make,
) -> list[BuiltElement]:
    """In the order of the specs, whichever is ready first."""
    jobs, done = min(jobs, len(specs), _MOST), dict[str, BuiltElement]()
    for made in (
        _pooled(task, specs, info, jobs) if jobs > 1 else (_guarded(task, spec, info, say, spare) for spec in specs)
    ):
        done[made.id] = made
        if len(specs) > 1:
            verdict = "done" if made.element and made.element.holds else "FAILS" if made.element else "NOT BUILT"
            say(f"[{len(done)}/{len(specs)}] {made.id}: {verdict}")
    return [done[spec.id] for spec in specs]


def _pooled(task: Task, specs: Sequence[ElementSpec], info: ProjectInfo, jobs: int) -> Iterator[BuiltElement]:
    """A process that dies takes its pool with it. Those that may have been running are then tried one by one."""
    waiting = list(specs)
    while waiting:
        yield from _one_pool(task, waiting, info, jobs)
        suspects, waiting = waiting[:jobs], waiting[jobs:]
        for suspect in suspects:
            yield from _one_pool(task, alone := [suspect], info, 1)
            if alone:
                yield BuiltElement(
                    suspect.id, fault="Its process ended without a result, perhaps for lack of memory.\n"
                )


def _one_pool(task: Task, waiting: list[ElementSpec], info: ProjectInfo, jobs: int) -> Iterator[BuiltElement]:
    """Takes those that are made off the list."""
    pool = pool_of(jobs)
    finished: set[str] = set()
    try:
        for future in as_completed([submit(pool, _guarded, task, spec, info) for spec in waiting]):
            if not isinstance(future.exception(), BrokenProcessPool):
                finished.add((made := future.result()).id)
                yield made
    except BrokenProcessPool:
        pass  # it broke while it was being filled
    finally:
        pool.shutdown(cancel_futures=True)
    waiting[:] = [spec for spec in waiting if spec.id not in finished]
