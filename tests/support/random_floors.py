"""Floors that are not the examples, as project files."""

import random
from itertools import accumulate


def random_floor(seed: int) -> str:
    """An uneven grid with walls or beams on each line; perhaps an L, a shaft, walls along the span, and wind."""
    r = random.Random(seed)
    us = list(accumulate([0, *(r.randrange(4200, 7300, 300) for _ in range(r.randint(2, 4)))]))
    vs = list(accumulate([0, *(r.randrange(5400, 9100, 300) for _ in range(r.randint(1, 3)))]))
    span, names = r.choice("xy"), "ABCD"[: len(vs)]
    kinds = {name: r.choice(("walls", "beams")) for name in names}
    edge = [100 if kinds[name] == "walls" else 200 for name in names]
    side = 200 if "beams" in kinds.values() else 100

    def at(*points: tuple[int, int]) -> list[list[int]]:
        return [[v, u] if span == "x" else [u, v] for u, v in points]

    left, right, low, high = -side, us[-1] + side, -edge[0], vs[-1] + edge[-1]
    corners = [(left, low), (right, low), (right, high), (left, high)]
    if len(vs) > 2 and r.random() < 0.5:
        u, v = r.choice(us[1:-1]) + side, vs[-2] + edge[-2]
        corners[2:3] = [(right, v), (u, v), (u, high)]
    walls = [name for name in names if kinds[name] == "walls"] + ["1"] * (r.random() < 0.4)
    beams = [name for name in names if kinds[name] == "beams"]
    consequence, storeys = r.choice([("CC1", 2), ("CC2a", 4), ("CC2b", 7), ("CC3a", 9), ("CC3a", 12)])
    width = r.choice((1200, 1200, 2400))
    lines = [
        '[materials]\nconcrete = "C35/45"\nsteel = "B500B"',
        f'grout = "{r.choice(("C25/30", "C30/37", "C35/45"))}"\n[grid]',
        f"{'y' if span == 'x' else 'x'} = {{ {', '.join(f'{i} = {u}' for i, u in enumerate(us, 1))} }}",
        f"{span} = {{ {', '.join(f'{name} = {v}' for name, v in zip(names, vs, strict=True))} }}",
        f'[[floor]]\nid = "F"\nconsequence = "{consequence}"\nstoreys = {storeys}\nstorey_height = 3000',
        f'outline = {at(*corners[:: r.choice((1, -1))])}\nspan = "{span}"\nunit_width = {width}\ntie_spacing = 1200',
        f"unit_thickness = {r.choice((265, 320, 370, 400))}",
        *(f"{key} = {value}" for key, value in (("walls", walls), ("beams", beams)) if value),
        f'[floor.loads]\npermanent = {r.choice((4.5, 5.5, 6.0))}\nimposed = 2.5\ncategory = "A"',
    ]
    if r.random() < 0.4:
        a = r.randrange(1500, us[1], 100)
        b, top, bottom = a + r.randrange(1800, 2600, 100), vs[1] - edge[1], vs[1] - r.randrange(2400, 3300, 100)
        if len(vs) > 2 and b < corners[-2][0] - 1000:
            lines.append(f"[[floor.openings]]\noutline = {at((a, bottom), (b, bottom), (b, top), (a, top))}")
            lines.append(
                f'[[floor.supports]]\nkind = "wall"\nline = {at((a - 100, bottom - 100), (b + 100, bottom - 100))}'
            )
    if r.random() < 0.5:
        lines.append(f'[[floor.wind]]\ndirection = "{span}"\nload = 2.5\nsupports = ["1", "{len(us)}"]')
    return "\n".join(lines) + "\n"
