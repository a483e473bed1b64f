"""Weighs the main steel of the examples against what is required; docs/benchmarks.md gives the method.

python benchmarks/steel.py [NAME ...]      names of projects/; all by default
"""

import sys
from collections import defaultdict

from measuring import ROOT

from detailer.check.precast.detailing import EDGE_BAR
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.element import Element
from detailer.model.shapes import STEEL_DENSITY, bar_area
from detailer.model.ties import ALONG_A_LINE

GAMMA_S = 1.15


def line_ties(floor: Element) -> tuple[float, float]:
    """A ring that is also a chord needs the greater of the two."""
    verdicts = [verdict for verdict in floor.ties.verdicts if verdict.tie.kind in ALONG_A_LINE]
    areas = defaultdict(float)
    for tie in (verdict.tie for verdict in verdicts):
        strength = floor.plates[0].materials.steel.fyk / (GAMMA_S if tie.kind == "chord" else 1)
        for site in tie.sites:
            line = site.axis, site.at, site.start, site.end
            areas[line] = max(areas[line], tie.force / strength)
    marks = {mark for verdict in verdicts for mark in verdict.marks}
    placed = sum(group.mass for group in floor.groups if group.marks[0] in marks)
    return placed, STEEL_DENSITY * sum(area * (end - start) for (_, _, start, end), area in areas.items())


def precast_wall(wall: Element) -> tuple[float, float]:
    concrete, rim = wall.plates[0].concrete, 2 * bar_area(EDGE_BAR)
    fyd = wall.plates[0].materials.steel.fyk / GAMMA_S
    demands = {finding.name: finding.demand for finding in wall.findings}
    volume = rim * concrete.length
    for hole in (lintel.hole for lintel in wall.production.wall.lintels):
        for bars in ("bottom bars", "top bars"):
            volume += max(1e3 * demands[f"Lintel {hole.name}, {bars}"] / fyd - rim, 0) * hole.width
    for way in ("vertical", "horizontal") if wall.production.field_bars else ():
        least = [f.demand for f in wall.findings if f.id == f"pier_least_{way}"]
        volume += 2 * max(least, default=0) / 1e3 * concrete.area
    return wall.main_mass + sum(group.mass for group in wall.groups if group.role == "mesh"), STEEL_DENSITY * volume


def main_steel(element: Element) -> tuple[float, float]:
    """kg placed and required."""
    if element.ties:
        return line_ties(element)
    return precast_wall(element) if element.production else (element.main_mass, element.required_mass)


def row(name: str) -> str:
    elements = [detail(spec) for spec in read_project(ROOT / "projects" / f"{name}.toml").elements]
    placed, required = map(sum, zip(*map(main_steel, elements), strict=True))
    mass = sum(element.mass for element in elements)
    marks = sum(len({group.marks[0].partition(".")[0] for group in element.groups}) for element in elements)
    figures = f"{placed:.0f} | {required:.0f} | {placed / required:.2f} | {mass:.0f} | {marks}"
    return f"| `{name}` | {figures} |"


if __name__ == "__main__":
    print("| Project | Placed, kg | Required, kg | Ratio | All steel, kg | Marks |\n" + "|---" * 6 + "|")
    for each in sys.argv[1:] or sorted(path.stem for path in (ROOT / "projects").glob("*.toml")):
        print(row(each), flush=True)
