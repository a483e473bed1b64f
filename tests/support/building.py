"""Details elements for the tests, each at most once."""

import tempfile
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from detailer.check import check
from detailer.inputs import read_project
from detailer.kinds import structure_of
from detailer.layout.arrangements import first_that_holds
from detailer.layout.element import lay_out
from detailer.model.spec import GivenBars

PROJECTS = Path(__file__).parents[2] / "projects"
HEAD = 'format = 1\n[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\ncover = 25\n'


def example(name):
    return (PROJECTS / f"{name}.toml").read_text(encoding="utf-8")


def spec_of(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.toml"
        path.write_text(text if "[materials]" in text else HEAD + text, encoding="utf-8")
        return read_project(path).elements[0]


@dataclass(frozen=True)
class Built:
    demands: list
    plates: list
    groups: list

    @cached_property
    def checked(self):
        return [replace(finding, working=None) for finding in check(self.demands, self.groups)]

    def findings(self, groups=None):
        return {(f.plate, f.name): f for f in (self.checked if groups is None else check(self.demands, groups))}

    def finding(self, name):
        return max((f for (_, key), f in self.findings().items() if key == name), key=lambda f: f.utilisation)

    def failures(self, groups=None):
        return {name for (_, name), finding in self.findings(groups).items() if not finding.holds}

    def of(self, role):
        return [group for group in self.groups if group.role == role]

    def without(self, unwanted):
        kept = [group for group in self.groups if not unwanted(group)]
        assert len(kept) < len(self.groups)
        return kept

    def edited(self, chosen, edit):
        """The bars, with `edit` applied to a copy of the paths of the chosen groups."""
        assert any(map(chosen, self.groups))
        return [replace(group, paths=edit(group.paths.copy())) if chosen(group) else group for group in self.groups]

    @property
    def mass(self):
        return sum(group.mass for group in self.groups)


@cache
def built(text, mesh_size=None):
    spec = spec_of(text)
    structure = structure_of(replace(spec, mesh_size=mesh_size) if mesh_size else spec)
    demands = structure.demands(structure.analyse())
    givens = [structure.given.get(rules.plate.id, GivenBars()) for rules in structure.rules]

    def arranged(arrangement):
        layout = lay_out(demands, spec.detailing, givens, arrangement=arrangement)
        return Built(demands, layout.plates, layout.groups)

    return first_that_holds(arranged, lambda each: each.checked)


def slab(width, height, thickness, edges='"simple"', more=""):
    """A slab whose support lines are the rectangle from the origin, on bearings of 200 mm."""
    corners = [[-100, -100], [width + 100, -100], [width + 100, height + 100], [-100, height + 100]]
    return f'[[slab]]\nid = "S"\noutline = {corners}\nthickness = {thickness}\nedges = {edges}\nbearing = 200\n{more}'
