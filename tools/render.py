"""Renders the sheets of a DXF file to PNG, whole or in part. It needs matplotlib.

python tools/render.py out/drawings/PS3.dxf pictures
python tools/render.py out/drawings/PS3.dxf pictures --sheet 1 --zoom 20 300 320 590
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing import RenderContext, config
from ezdxf.addons.drawing.backend import BkPath2d
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.addons.drawing.properties import BackendProperties
from ezdxf.entities import DXFGraphic, LWPolyline, Viewport
from ezdxf.fonts import fonts
from ezdxf.layouts import Paperspace
from ezdxf.npshapes import to_matplotlib_path
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch

LIKE_ARIAL = "LiberationSans-Regular.ttf"
POINTS_PER_MM = 72 / 25.4


class Backend(MatplotlibBackend):
    def draw_filled_paths(self, paths: Iterable[BkPath2d], properties: BackendProperties) -> None:
        """A glyph's outlines as the font winds them: ezdxf's own search for holes fills half of an Ø."""
        outline = to_matplotlib_path(paths, detect_holes=False)
        self.ax.add_artist(PathPatch(outline, color=properties.color, linewidth=0, snap=False))


class Pipeline(RenderPipeline2d):
    def get_vp_ltype_scale(self) -> float:
        """ezdxf ignores $PSLTSCALE and lays dashes out on paper, where they must shrink with the viewport."""
        return self.current_vp_scale


class Frontend(UniversalFrontend):
    """Draws for each viewport only what starts inside it. ezdxf would draw all of model space and clip it."""

    window = (0.0, 0.0, 0.0, 0.0)

    def draw_viewport(self, vp: Viewport) -> None:
        self.window = vp.get_modelspace_limits()
        super().draw_viewport(vp)

    def draw_entities_callback(self, ctx: RenderContext, entities: Iterable[DXFGraphic]) -> None:
        super().draw_entities_callback(ctx, filter(self._inside, entities))

    def _inside(self, entity: DXFGraphic) -> bool:
        left, bottom, right, top = self.window
        points = [
            entity.dxf.get(name) for name in ("start", "insert", "center", "defpoint") if entity.dxf.hasattr(name)
        ]
        x, y, *_ = entity[0] if isinstance(entity, LWPolyline) else points[0] if points else (left, bottom)
        return bool(left <= x <= right and bottom <= y <= top)


def render(sheet: Paperspace, target: Path, box: list[float] | None, pixels: int, black: bool) -> None:
    left, bottom, right, top = box or (0, 0, sheet.dxf.paper_width, sheet.dxf.paper_height)
    figure = Figure()
    axes = figure.add_axes((0, 0, 1, 1))
    settings = config.Configuration(
        background_policy=config.BackgroundPolicy.WHITE,
        color_policy=config.ColorPolicy.BLACK if black else config.ColorPolicy.COLOR,
        lineweight_scaling=POINTS_PER_MM,
    )
    backend = Backend(axes, adjust_figure=False)
    Frontend(RenderContext(sheet.doc), Pipeline(backend), settings).draw_layout(sheet)
    backend.finalize()
    axes.set_aspect("auto")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    figure.set_size_inches((right - left) / 25.4, (top - bottom) / 25.4)
    figure.savefig(target, dpi=pixels * 25.4 / (right - left), facecolor="white")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("drawing", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sheet", type=int, help="only this one, counted from 1")
    parser.add_argument("--zoom", type=float, nargs=4, metavar=("X0", "Y0", "X1", "Y1"), help="mm on paper")
    parser.add_argument("--pixels", type=int, default=2400, help="the picture's width")
    parser.add_argument("--black", action="store_true", help="as a black-and-white print")
    arguments = parser.parse_args()
    document = ezdxf.readfile(arguments.drawing)
    for style in document.styles:
        if style.dxf.font == "arial.ttf" and fonts.font_manager.has_font(LIKE_ARIAL):
            style.dxf.font = LIKE_ARIAL
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for number, name in enumerate(document.layout_names_in_taborder()[1:], 1):
        if arguments.sheet in (None, number):
            target = arguments.folder / f"{name}{'-zoom' if arguments.zoom else ''}.png"
            render(document.paperspace(name), target, arguments.zoom, arguments.pixels, arguments.black)
            print(target)


if __name__ == "__main__":
    main()
