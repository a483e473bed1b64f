"""Seeded project files of slabs and blast walls that an engineer might plausibly ask for."""

import math
import random

import shapely
from shapely import affinity

HEAD = """format = 1
[project]
name = "Random {seed}"
[materials]
concrete = "{concrete}"
steel = "B500B"
exposure = "{exposure}"
cover = {cover}
"""


def _outline(rng, width, height, wall):
    """The corners, and the keys that arch an edge."""
    shape = rng.choice(["rectangle", "L", "sloping", "arched", "gabled", *([] if wall else ["turned"])])
    a, b = round(width * rng.uniform(0.4, 0.7)), round(height * rng.uniform(0.45, 0.75))
    corners = {
        "L": [(0, 0), (width, 0), (width, b), (a, b), (a, height), (0, height)],
        "sloping": [(0, 0), (width, 0), (width, b), (0, height)],
        "gabled": [(0, 0), (width, 0), (width, b), (a, height), (0, b)],
        "arched": [(0, 0), (width, 0), (width, b), (0, b)],
    }.get(shape, [(0, 0), (width, 0), (width, height), (0, height)])
    if shape == "turned":
        turned = affinity.rotate(shapely.Polygon(corners), rng.uniform(5, 85))
        corners = [(round(x), round(y)) for x, y in turned.exterior.coords[:-1]]
    if shape == "arched":
        return corners, f"arches = [{{ edge = 3, rise = {min(height - b, width // 3)} }}]\n"
    return corners[:: rng.choice([1, -1])], ""


def _openings(rng, table, room, kinds):
    """Their tables, and the concrete that they leave."""
    text, (x0, y0, x1, y1) = "", room.bounds
    for _ in range(rng.choice([0, 2, 5, 8])):
        x, y = round(rng.uniform(x0, x1)), round(rng.uniform(y0, y1))
        a, b = rng.randint(300, 1800), rng.randint(300, 2000)
        form = rng.choice(["box", "box", "round", "polygon"])
        if form == "round":
            hole, keys = shapely.Point(x, y).buffer(a / 3.8), f"x = {x}\ny = {y}\ndiameter = {a // 2}"
        elif form == "box":
            hole, keys = shapely.box(x, y, x + a, y + b), f"x = {x}\ny = {y}\nwidth = {a}\nheight = {b}"
        else:
            corners = [[x, y], [x + a, y], [x + a, y + b // 2], [x, y + b]]
            hole, keys = shapely.Polygon(corners), f"outline = {corners}"
        if room.contains(hole):
            text += f'[[{table}.openings]]\nkind = "{rng.choice(kinds)}"\n{keys}\n'
            room = room.difference(hole.buffer(500))
    return text, room


def _slab(rng):
    width, height = rng.randint(3000, rng.choice([8000, 15000])), rng.randint(2500, 7000)
    corners, arches = _outline(rng, width, height, wall=False)
    edges = [rng.choice(["simple", "simple", "fixed"]) for _ in corners]
    if rng.random() < 0.5:
        sides = [math.dist(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        edges[rng.choice([i for i, side in enumerate(sides) if side < 7000] or [sides.index(min(sides))])] = "free"
    span = max(min(width, height), min(width, 7000) * ("free" in edges))
    text = (
        f'[[slab]]\nid = "S"\noutline = {[list(c) for c in corners]}\n{arches}edges = {edges}\n'
        f"thickness = {max(160, round(span / rng.uniform(18, 25), -1))}\nbearing = {rng.choice([160, 200, 250])}\n"
        f"[slab.loads]\npermanent = {rng.choice([0.5, 1.5, 4.0])}\nimposed = {rng.choice([2.0, 2.5, 5.0])}\n"
    )
    openings, room = _openings(rng, "slab", shapely.Polygon(corners).buffer(-350), ["hole"])
    x, y = (round(v) for v in room.buffer(-400).representative_point().coords[0]) if room.buffer(-400) else (0, 0)
    extra = rng.choice([
        "",
        f"[[slab.supports]]\npoint = [{x}, {y}]\nsize = 450\n",
        f"[[slab.supports]]\nline = [[{x}, {y - 9000}], [{x}, {y + 9000}]]\n",
        f"[[slab.loads.point]]\npoint = [{x}, {y}]\nimposed = 20\n",
        f"[[slab.loads.line]]\nline = [[{x - 300}, {y}], [{x + 300}, {y}]]\npermanent = 12\n",
    ])  # fmt: skip
    return text + openings + extra * bool(x)


def _wall(rng):
    width, height = rng.randint(3500, rng.choice([8000, 13500])), rng.randint(3500, 7000)
    corners, arches = _outline(rng, width, height, wall=True)
    text = (
        f'[[blast_wall]]\nid = "W"\noutline = {[list(c) for c in corners]}\n{arches}'
        f"thickness = {rng.choice([800, 800, 900, 1000])}\nbearing = {rng.choice([300, 400, 500])}\n"
    )
    if height > 5500 and rng.random() < 0.5:
        text += f"[[blast_wall.supports]]\nline = [[0, 3000], [{width}, 3000]]\nwidth = 300\n"
    room = shapely.Polygon(corners).buffer(-700).difference(shapely.box(0, 2600, width, 3400))
    return text + _openings(rng, "blast_wall", room, ["door", "door", "hole"])[0]


def project(seed):
    rng = random.Random(seed)
    wall = seed % 3 == 0
    exposure, cover = rng.choice([("XC3", 35), ("XC2", 40)] if wall else [("XC1", 25), ("XC1", 20), ("XC3", 35)])
    head = HEAD.format(seed=seed, concrete=rng.choice(["C30/37", "C35/45"]), exposure=exposure, cover=cover)
    return head + (_wall(rng) if wall else _slab(rng))
