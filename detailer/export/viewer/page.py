"""The page itself. The list of elements and the links are plain HTML, so that they work without its script."""

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import PurePosixPath
from string import Template
from urllib.parse import quote

from detailer.export.file_names import owner
from detailer.export.viewer.parts import IndexPart, script_json
from detailer.kinds.registry import kind_named
from detailer.model.issued import DRAFT
from detailer.model.resources import folder
from detailer.model.spec import ElementSpec, Project
from detailer.model.style import symbol_file
from detailer.report.wording import Wording

INDEX = "index.html"

_SCRIPTS = "common", "gestures", "overlay", "sheet", "cage", "tables", "page"
_SUFFIXES = ".html", ".pdf", ".dxf", ".xlsx", ".abs", ".ifc", ".csv", ".json", ".svg"
"""In the order of the links."""


def index_bytes(
    project: Project,
    parts: Mapping[str, IndexPart],
    files: Sequence[str],
    crashed: Sequence[str],
    kept: Mapping[str, IndexPart],
) -> bytes:
    """`parts` were built now and `kept` earlier. `files` are all those of the set, by their paths in its folder."""
    page = _Page(project, {**kept, **parts}, files, set(crashed), kept.keys() - parts.keys())
    info, words = project.info, {key: escape(text) for key, text in page.words.items()}
    values = {
        "language": info.language,
        "project": escape(" ".join(filter(None, (info.number, info.name)))),
        "style": _source("page.css"),
        "verdict": page.verdict(),
        "facts": page.facts(),
        "rows": "\n".join(map(page.row, project.elements)),
        "links": page.links(""),
        "words": script_json(page.words | {"decimal": page.w.sheet("general.decimal")}),
        "parts": "\n".join(part.html for part in page.parts),
        "script": "\n".join(_source(f"{name}.js") for name in _SCRIPTS),
    }
    return Template(_source("page.html")).substitute(words | values).encode("utf-8")


def _source(name: str) -> str:
    return (folder("symbols") / "viewer" / name).read_text(encoding="utf-8-sig")


def _order(path: PurePosixPath) -> tuple[int, int, str]:
    """Sheet 10 comes after sheet 9."""
    rank = _SUFFIXES.index(path.suffix) if path.suffix in _SUFFIXES else len(_SUFFIXES)
    return rank, len(path.name), path.as_posix()


class _Page:
    def __init__(
        self, project: Project, parts: Mapping[str, IndexPart], files: Sequence[str], crashed: set[str], kept: set[str]
    ) -> None:
        self.project, self.crashed, self.kept = project, crashed, kept
        self.by_id = {spec.id: parts[spec.id] for spec in project.elements if spec.id in parts}
        self.parts = list(self.by_id.values())
        self.w = Wording(project.info.language)
        wording = symbol_file(f"viewer/{project.info.language}")
        self.words: dict[str, str] = wording["page"]
        self.about: dict[str, str] = wording["files"]
        self.files: dict[str, list[PurePosixPath]] = {}
        for path in sorted(map(PurePosixPath, set(files) - {INDEX}), key=_order):
            name = owner(path.as_posix()) or ""
            self.files.setdefault(name if name in self.by_id else "", []).append(path)

    def verdict(self) -> str:
        """A set that lacks an element, or has an earlier or a doubted one, is never shown as simply holding."""
        counts = {
            "some_fail": ("fails", sum(not part.holds for part in self.parts)),
            "some_doubted": ("missing", sum(bool(part.doubted) for part in self.parts)),
            "some_missing": ("missing", len(self.project.elements) - len(self.parts)),
            "some_kept": ("missing", len(self.kept & self.by_id.keys())),
        }
        said = [(tone, self.words[key].replace("{count}", str(n))) for key, (tone, n) in counts.items() if n]
        chips = said or [("holds", self.words["all_hold"])]
        return "".join(f'<span class="chip {tone}">{escape(text)}</span>' for tone, text in chips)

    def facts(self) -> str:
        info = self.project.info
        given = {"job": info.number, "address": info.address, "designer": info.designer, "checker": info.checker,
                 "date": info.date}  # fmt: skip
        facts = {self.w.sheet(f"title.{key}"): value for key, value in given.items() if value}
        facts[self.words["steel"]] = self._mass(sum(part.mass * part.count for part in self.parts)) + " kg"
        return "".join(f"<div><dt>{escape(key)}</dt><dd>{escape(value)}</dd></div>" for key, value in facts.items())

    def _mass(self, kilograms: float) -> str:
        return f"{kilograms:,.0f}".replace(",", "\N{NO-BREAK SPACE}")

    def row(self, spec: ElementSpec) -> str:
        name, part = spec.id, self.by_id.get(spec.id)
        identical = ", ".join(kind_named(spec.kind).same_as(spec))
        also = f' <small class="quiet">= {escape(identical)}</small>' if identical else ""
        state = ("holds" if part.holds else "fails") if part else "crashed" if name in self.crashed else "missing"
        chips = f'<span class="chip {state}">{escape(self.words[state])}</span>'
        chips += f' <span class="chip missing kept">{escape(self.words["kept"])}</span>' * (name in self.kept)
        if part and part.doubted:
            chips += f' <span class="chip missing">{escape(self.words["doubted"])}</span>'
        if part and part.revision:
            key, tone = ("draft", "missing") if part.revision.endswith(DRAFT) else ("revision", "holds")
            chips += f' <span class="chip {tone}">{escape(self.words[key].replace("{name}", part.revision))}</span>'
        cells = {
            "name": f'<a href="#element={quote(name, safe="")}">{escape(name)}</a>{also}',
            "kind": escape(self.w.sheet(f"kinds.{spec.kind}")),
            "state": chips,
            "count number": str(part.count) if part else "",
            "mass number": self._mass(part.mass * part.count) if part else "",
            "used number": self.w.ratio(part.used) if part and part.used is not None else "",
            "governing": escape(part.governing) if part else "",
            "links": self.links(name) if part else "",
        }
        inner = "".join(f'<td class="{key}">{cell}</td>' for key, cell in cells.items())
        return f'<tr data-id="{escape(name)}" data-state="{state}">{inner}</tr>'

    def links(self, element: str) -> str:
        return "".join(self._link(path, element) for path in self.files.get(element, ()))

    def _link(self, path: PurePosixPath, element: str) -> str:
        name = path.as_posix()
        if not element:
            label = f"<b>{escape(name)}</b><span>{escape(self.about.get(name, ''))}</span>"
        elif path.suffix == ".svg":
            label = f"SVG&nbsp;{escape(path.stem.rpartition('-')[2])}"
        else:
            label = "BVBS" if path.suffix == ".abs" else escape(path.suffix[1:].upper())
        return f'<a href="{quote(name)}" title="{escape(name)}" target="_blank">{label}</a>'
