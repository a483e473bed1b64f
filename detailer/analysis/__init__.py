"""Linear analysis of flat shells: mesh, elements, solver and force recovery. Knows no reinforcement."""

from detailer.analysis.sizing import default_mesh_size
from detailer.analysis.solver import Solution, analyse
from detailer.analysis.structure import LineRestraint, PadRestraint, Shell

__all__ = ["LineRestraint", "PadRestraint", "Shell", "Solution", "analyse", "default_mesh_size"]
