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


def _valve(name, wall, x, y, diameter):
    return _opening(name, "valve", wall=wall, x=x, y=y, diameter=diameter)


def _equipment(rng, stretches, height):
    """A door with overpressure valves, closing valves and cable sleeves about it, and a hatch with the air intakes."""
    free = sorted((s for s in stretches if s[2] - s[1] >= 2300), key=lambda s: s[2] - s[1] + 2000 * rng.random())
    wall, low, high = free.pop()
    low, high = math.ceil(low), math.floor(high)
    door = low + rng.choice([150, 300, 600, 900, 1200]) if high - low > 3600 else low + rng.choice([150, 300])
    text = _opening("SO-1", "door", wall=wall, x=door, y=rng.choice([0, 30, 30, 50]), width=900, height=2000)
    cables = rng.choice([3, 4, 5, 5, 8])
    first = low + 200 if door - low > 100 * cables + 400 else None
    x = door + 900 + rng.choice([300, 400, 600])
    rows = [
        ("YV", rng.choice([1, 2, 3]), 160, 400, rng.choice([500, 600])),
        ("IS", 2, 200, 450, rng.choice([250, 400])),
    ]
    for name, count, diameter, pitch, under in rows:
        for k in range(count):
            if x < high - 250:
                text += _valve(f"{name}{k + 1}", wall, x, height - under, diameter)
                x += pitch
        x += rng.choice([100, 300, 800])
    first = x if first is None and x + 100 * cables < high - 100 else first
    for k in range(cables if first is not None else 0):
        text += _valve(f"LP{k + 1}", wall, first + 100 * k, height - 150, 50)
    wall, low, high = free.pop(rng.randrange(len(free)))
    x, (width, tall) = _step(rng, low + 300, high - 1600), rng.choice([(600, 800), (700, 900), (700, 1200)])
    y = _step(rng, 700, height - tall - 100)
    text += _opening("HS-1", "hatch", wall=wall, x=x, y=y, width=width, height=tall)
    return text + _valve(
        "IVL", wall, _step(rng, x + width + 400, high - 250), height - 550, rng.choice([110, 160, 300])
    )


def _building_above(rng, corners):
    """Bearing walls along an outer wall and across the roof, and perhaps a column."""
    xs, ys = zip(*corners, strict=True)
    text = ""
    if rng.random() < 0.7:
        line = [[-150, -150], [-150, max(y for x, y in corners if x == 0) + 150]]
        text += f"[[shelter.loads.line]]\nline = {line}\npermanent = {_step(rng, 80, 250, 10)}\nimposed = 40\n"
    depth = min(y for y in ys if y > 0)
    if rng.random() < 0.7:
        x = _step(rng, 1500, max(xs) - 2000)
        text += f"[[shelter.loads.line]]\nline = {[[x, -150], [x, depth]]}\npermanent = {_step(rng, 30, 120, 10)}\n"
        text += "imposed = 20\n"
    if rng.random() < 0.25:
        point = [_step(rng, 1200, max(xs) - 2000), _step(rng, 1000, depth - 1000)]
        text += f"[[shelter.loads.point]]\npoint = {point}\nsize = 300\npermanent = {_step(rng, 50, 200, 10)}\n"
    return text


def equipped(seed: int) -> str:
    """An S1 shelter under a building, with its valves and cable sleeves."""
    rng = random.Random(seed)
    height = _step(rng, 2400, 2700, 100)
    corners, x, far = _plan(rng)
    line = [(x, 0), (x, far)] if shapely.Polygon(corners).area > 50e6 or rng.random() < 0.15 else None
    typed = corners[:: rng.choice([1, -1])]
    base = rng.choice(["pinned", "pinned", "pinned", "fixed", "suspended"])
    exposure, cover = rng.choice([("XC1", 25), ("XC2", 30), ("XC2", 35)])
    text = HEAD.format(seed=seed, concrete=rng.choice(["C30/37", "C35/45"]), exposure=exposure, cover=cover)
    text += f'[[shelter]]\nid = "VSS{seed}"\nclass = "S1"\noutline = {[list(corner) for corner in typed]}\n'
    text += f"height = {height}\nwalls = {rng.choice([300, 300, 350])}\nroof = {rng.choice([350, 400, 400, 450])}\n"
    floor = {"pinned": rng.choice([150, 200]), "fixed": 300, "suspended": 350}[base]
    text += f'floor = {floor}\nbase = "{base}"\n'
    if line:
        text += _partition(rng, line, rng.choice([200, 250, 300]))
    text += _equipment(rng, _stretches(typed, line), height)
    return text + _loads(rng, len(corners)) + _building_above(rng, corners)
