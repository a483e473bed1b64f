"""Reads a DXF file into what a person sees in it: lines, circles and texts, with no blocks and no CAD classes."""

from pathlib import Path

from detailer.inputs.dxf.seen import Disc, Leader, Measure, Picture, Scan, Stroke, Viewport, Writing

__all__ = ["Disc", "Leader", "Measure", "Picture", "Scan", "Stroke", "Viewport", "Writing", "scan"]


def scan(path: Path) -> Scan:
    """Raises InputError for a file that is missing, damaged, too large or no DXF."""
    # These load ezdxf, which takes a while.
    from detailer.inputs.dxf.entities import scan_of
    from detailer.inputs.dxf.opening import open_drawing

    return scan_of(open_drawing(path), path)
