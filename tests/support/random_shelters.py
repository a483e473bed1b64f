"""Seeded project files of modest shelters that an engineer might plausibly ask for, and that ought to stand."""

import math
import random

import shapely

HEAD = """format = 1
[project]
name = "Random shelter {seed}"
[materials]
concrete = "{concrete}"
steel = "B500B"
exposure = "{exposure}"
cover = {cover}
"""


def _step(rng, low, high, step=50):
    return step * rng.randint(math.ceil(low / step), math.floor(high / step))


def _plan(rng):
    """The corners, anticlockwise, and the x and the far y of a place for a partition across the plan."""
    shape = rng.choice(["rectangle", "rectangle", "L", "L", "T", "U", "chamfered", "trapezoid"])
    w, d = _step(rng, 5500, 10_000, 100), _step(rng, 3800, 5500, 100)
    if shape == "L":
        w = max(w, 7500)
        a, e = _step(rng, 2800, w - 4000, 100), d + _step(rng, 1500, 3000, 100)
        # Under the wing's wall, or clear of it.
        return [(0, 0), (w, 0), (w, d), (a, d), (a, e), (0, e)], rng.choice([a + 150, a + 1800]), d
    if shape in "TU":
        w, a, e = max(w, 8500), _step(rng, 2400, 3000, 100), d + _step(rng, 1500, 2500, 100)
        if shape == "T":
            return [(0, 0), (w, 0), (w, d), (w - a, d), (w - a, e), (a, e), (a, d), (0, d)], w // 200 * 100, e
        return [(0, 0), (w, 0), (w, e), (w - a, e), (w - a, d), (a, d), (a, e), (0, e)], w // 200 * 100, d
    c = _step(rng, 900, 1600, 100)
    far = {"chamfered": [(w, d - c), (w - c, d)], "trapezoid": [(w - c, d)]}.get(shape, [(w, d)])
    return [(0, 0), (w, 0), *far, (0, d)], _step(rng, 2200, w - 2600), d


def _thicknesses(rng, corners, least):
    """Mixed only where every corner is square: at a slight one the outer faces would not meet."""
    square = all(a[0] == b[0] or a[1] == b[1] for a, b in zip(corners, corners[1:] + corners[:1], strict=True))
    if rng.random() < 0.5:
        return [least + rng.choice([0, 0, 50])] * len(corners)
    return [least + rng.choice([0, 0, 50, 100] if square else [0, 50]) for _ in corners]


def _stretches(corners, partition):
    """(wall, from, to): the parts of the walls that are clear of joints, by their distance from the first point."""
    found, count = [], len(corners)
    inside = shapely.Polygon(corners)
    for i, start in enumerate(corners):
        line = shapely.LineString([start, corners[(i + 1) % count]])
        ends = [shapely.Point(point) for point in line.coords]
        # A re-entrant corner has the other wall's concrete in this wall's length.
        inward = [inside.intersection(end.buffer(10)).area > 170 for end in ends]
        cuts = [550 * inward[0], line.length - 550 * inward[1]]
        for tip in (shapely.Point(point) for point in partition or []):
            if line.distance(tip) < 1:
                cuts[1:1] = [line.project(tip) - 400, line.project(tip) + 400]
        found += [(i + 1, cuts[k], cuts[k + 1]) for k in range(0, len(cuts), 2)]
    return found


def _opening(name, kind, **keys):
    lines = [f'name = "{name}"', f'kind = "{kind}"', *(f"{key} = {value}" for key, value in keys.items())]
    return "\n".join(["[[shelter.openings]]", *lines, ""])


def _openings(rng, stretches, height):
    """A door, a hatch and valves, each on a stretch of its own."""
    free = [stretch for stretch in stretches if stretch[2] - stretch[1] >= 2100]
    rng.shuffle(free)
    wall, low, high = free.pop()
    x = math.ceil(low) + rng.choice([150, 300]) if rng.random() < 0.3 else _step(rng, low + 500, high - 1400)
    text = _opening("SO-1", "door", wall=wall, x=x, y=rng.choice([0, 0, 0, 40, 150]), width=900, height=2000)
    wall, low, high = free.pop()
    x, y = _step(rng, low + 500, high - 1100), _step(rng, 800, height - 1100)
    text += _opening("HS-1", "hatch", wall=wall, x=x, y=y, width=600, height=800)
    for number, (wall, low, high) in enumerate(free[: rng.randint(0, 2)], 1):
        x, diameter = _step(rng, low + 600, high - 600), rng.choice([110, 160, 200])
        text += _opening(f"IV{number}", "valve", wall=wall, x=x, y=height - 500, diameter=diameter)
    return text


def _partition(rng, line, thickness):
    text = f"[[shelter.partitions]]\nline = {[list(point) for point in line]}\nthickness = {thickness}\n"
    width = rng.choice([900, 1200])
    x = _step(rng, 600, math.dist(*line) - width - 600)
    return text + _opening("Aukko", "hole", partition=1, x=x, y=0, width=width, height=2100)


def _loads(rng, walls):
    text = f"[shelter.loads]\npermanent = {rng.choice([0.0, 2.0, 5.0])}\nimposed = {rng.choice([0.0, 2.0, 2.5])}\n"
    for wall in rng.sample(range(1, walls + 1), rng.choice([0, 0, 1, 2])):
        text += f"[[shelter.loads.earth]]\nwall = {wall}\nbottom = {rng.choice([25.0, 40.0])}\ntop = 5.0\n"
    return text


def project(seed: int) -> str:
    rng = random.Random(seed)
    heavy = rng.random() < 0.2
    least, height = 400 if heavy else 300, _step(rng, 2400, 2800, 100)
    corners, x, far = _plan(rng)
    divided = shapely.Polygon(corners).area > 45e6 or rng.random() < 0.3
    line = [(x, 0), (x, far)][:: rng.choice([1, -1])] if divided else None
    corners = corners[:: rng.choice([1, -1])]
    base = rng.choice(["pinned", "pinned", "fixed", "suspended"])
    floor = {"pinned": rng.choice([least // 2, 200]), "fixed": least, "suspended": least + 50}[base]
    exposure, cover = rng.choice([("XC1", 25), ("XC2", 30), ("XC2", 35)])
    concrete = rng.choice(["C35/45", "C40/50"] if heavy else ["C30/37", "C35/45"])
    text = HEAD.format(seed=seed, concrete=concrete, exposure=exposure, cover=cover)
    text += f'[[shelter]]\nid = "VSS{seed}"\nclass = "{"S2" if heavy else "S1"}"\n'
    text += f"outline = {[list(corner) for corner in corners]}\nheight = {height}\n"
    text += f"walls = {_thicknesses(rng, corners, least)}\nroof = {least + rng.choice([0, 50, 100])}\n"
    text += f'floor = {floor}\nbase = "{base}"\n'
    if heavy:
        text += f"above_ground = {rng.choice(['false', 'false', 'true', '[1]'])}\n"
        text += f'ground = "{rng.choice(["soil", "rock"])}"\n'
    if line:
        text += _partition(rng, line, rng.choice([200, 250, 300]))
    return text + _openings(rng, _stretches(corners, line), height) + _loads(rng, len(corners))
