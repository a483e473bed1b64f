"""A slab as another office draws it: in metres, as AutoCAD 2000 with a Windows code page, and without our exporter.

The slab spans 4 m between two walls and rests on a third at its left end. Its right end is free.
"""

import ezdxf
from ezdxf.math import Vec2
from ezdxf.render import mleader

PROJECT = """
format = 1
[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"
cover = 25

[[slab]]
id = "VP1"
outline = [[0, 0], [6000, 0], [6000, 4200], [0, 4200]]
thickness = 220
edges = ["simple", "free", "simple", "simple"]
bearing = 200
loads = { permanent = 2.0, imposed = 5.0, category = "C" }
openings = [{ name = "Hormi", x = 1500, y = 1800, width = 500, height = 500 }]

[[drawing_view]]
origin = [100, 50]
bottom = "RAUD_AP"
ranges = "JAKO*"
concrete = "Ääriviiva"
outermost = "y"

[[drawing_view]]
origin = [112, 50]
bars = "RAUD_YP"
concrete = "Ääriviiva"
outermost = "y"
"""

TEXTS = {
    "main": "T-12 K 150", "across": "%%c10 c/c 200", "more": "4T16-k150", "mesh": "K8-150# yp", "loops": "D-T8-k200",
    "edge": "2T12 mp", "jambs": "2T12 ap", "diagonals": "1T12 ap", "round": "3 D-T8-k200",
}  # fmt: skip
HEIGHT = 0.125


def drawing(dots=True, hole=(1.5, 1.8), main_range=6.0, **texts):
    """A text of None leaves those bars out."""
    texts, document = TEXTS | texts, ezdxf.new("R2000", units=0)
    model = document.modelspace()
    for name in ("RAUD_AP", "RAUD_YP", "JAKOVIIVAT", "Ääriviiva", "TEKSTIT"):
        document.layers.add(name)
    block = document.blocks.new("POSITIO")
    for tag, x in (("POS", -0.3), ("TERAS", 0)):
        block.add_attdef(tag, (x, 0), height=HEIGHT)

    def line(layer, *points, left=100, close=False):
        model.add_lwpolyline([(left + x, 50 + y) for x, y in points], close=close, dxfattribs={"layer": layer})

    def text(string, x, y, angle=0):
        place = {"insert": (100 + x, 50 + y), "layer": "TEKSTIT"}
        model.add_text(string, height=HEIGHT, rotation=angle, dxfattribs=place)

    def crossing(x, y):
        if dots:
            model.add_circle((100 + x, 50 + y), 0.04, dxfattribs={"layer": "JAKOVIIVAT"})

    x0, y0 = hole
    for left in (100, 112):
        line("Ääriviiva", (0, 0), (6, 0), (6, 4.2), (0, 4.2), left=left, close=True)
        line("Ääriviiva", (x0, y0), (x0 + 0.5, y0), (x0 + 0.5, y0 + 0.5), (x0, y0 + 0.5), left=left, close=True)
        line("Ääriviiva", (x0, y0), (x0 + 0.5, y0 + 0.5), left=left)
    text("Välipohja, alapinnan raudoitus 1:50", 0, 5)
    if texts["main"]:
        line("RAUD_AP", (3.35, 0.03), (3.2, 0.03), (3.2, 4.17), (3.35, 4.17))
        line("JAKOVIIVAT", (0, 3.7), (main_range, 3.7))
        crossing(3.2, 3.7)
        text(texts["main"], 3.15, 1.6, 90)
    if texts["across"]:
        line("RAUD_AP", (0.03, 0.65), (0.03, 0.5), (5.97, 0.5))
        model.add_linear_dim((100.6, 50), (100, 50), (100, 54.2), angle=90, dxfattribs={"layer": "JAKOVIIVAT"}).render()
        crossing(0.6, 0.5)
        mtext = {"insert": (101.2, 50.55), "char_height": HEIGHT, "attachment_point": 7, "layer": "TEKSTIT"}
        model.add_mtext(r"{\fArial|b0;" + texts["across"] + "}", dxfattribs=mtext)
    if texts["more"]:
        line("RAUD_AP", (4.4, 0.8), (4.4, 3.3))
        model.add_leader([(104.4, 52.9), (104.8, 54.6), (105.0, 54.6)])
        text(texts["more"], 5.05, 4.55)
    if texts["loops"]:
        line("RAUD_AP", (5.3, 1.1), (5.97, 1.1), (5.97, 1.25), (5.3, 1.25))
        line("JAKOVIIVAT", (5.45, 0), (5.45, 4.2))
        crossing(5.45, 1.1)
        insert = model.add_blockref("POSITIO", (105.1, 50.9), dxfattribs={"layer": "TEKSTIT"})
        insert.add_auto_attribs({"POS": "7", "TERAS": texts["loops"]})
    if texts["edge"]:
        line("RAUD_AP", (5.9, 0.03), (5.9, 4.17))
        builder = model.add_multileader_mtext("Standard", dxfattribs={"layer": "TEKSTIT"})
        builder.set_content(texts["edge"], char_height=HEIGHT)
        builder.set_connection_properties(landing_gap=0.05, dogleg_length=0.1)
        builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(105.9, 53)])
        builder.build(insert=Vec2(106.4, 53.3))
    for k, (sx, sy) in enumerate(((1, 1), (-1, -1), (1, -1), (-1, 1))):
        if texts["jambs"]:
            ends = [(-0.85, 0.32 * sx), (0.85, 0.32 * sx)]
            (a, b), (c, d) = ((1.75 + x, 2.05 + y) for x, y in (end[:: 1 if k < 2 else -1] for end in ends))
            line("RAUD_AP", (a, b), (c, d))
            text(texts["jambs"], c - 0.1 if k < 2 else c - 0.04, d + 0.04 if k < 2 else d - 0.1, 0 if k < 2 else 90)
        if texts["diagonals"]:
            x, y = 1.75 + 0.31 * sx, 2.05 + 0.31 * sy
            line("RAUD_AP", (x - 0.45 * sx, y + 0.45 * sy), (x + 0.45 * sx, y - 0.45 * sy))
            tip, tail = (x - 0.2 * sx, y + 0.2 * sy), (0.9 + 0.5 * k, -0.4 - 0.35 * k)
            model.add_leader([(100 + px, 50 + py) for px, py in (tip, tail)])
            text(texts["diagonals"], tail[0] + 0.05, tail[1])
    for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)) if texts["round"] else ():
        line("RAUD_YP", (1.75 + 0.28 * x, 2.05 + 0.28 * y), (1.75 + 0.95 * x, 2.05 + 0.95 * y), left=112)
        text(texts["round"], 13.7 + 0.9 * x - 0.5 * abs(x), 2.1 + 0.9 * y - 0.5 * abs(y), 90 * abs(y))
    if texts["mesh"]:
        text(texts["mesh"], 15.5, 3)
    return document
