"""Seeded slips of the hand, for the fuzz tests of the project reader and the bar notation."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
_VALUE = re.compile(r'-?\d+(\.\d+)?|"[^"]*"|\[[^][]*\]|\{[^}]*\}|(?<== ).*')
_VALUES = [
    "0", "-1", "0.3", "1", "2", "25", "200", "4000", "-4000", "99999", "1e300", "1e-300", "inf", "nan", '""', '"x"',
    "[]", "[[]]", "{}", "[{}]", "true", "[1]", '["A", 1]', "[0, 0]", "{ a = 1 }", "2026-01-01", "12:00:00", '"\\u0000"',
    "[[0, 0], [0, 0], [0, 0]]", "[[0, 0], [9000, 9000]]", '{ file = "a.toml", layer = "A" }', "1,5", "1 000",
    '"A"',
]  # fmt: skip
_SIGNS = [*"\"'[]{}=,;.#\\ \n\t-+_0159eEkKTä−\u00a0\u2028\x7f", '"""', "[[", "]]"]


def manual():
    """The examples of the manual's page, which together make one project."""
    page = (ROOT / "docs" / "project-file.md").read_text(encoding="utf-8")
    return "\n".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL))


def samples():
    return [manual(), *(path.read_text(encoding="utf-8") for path in sorted((ROOT / "projects").glob("*.toml")))]


def typo(text, chance):
    at = chance.randrange(len(text) + 1)
    return text[:at] + chance.choice(["", *_SIGNS]) + text[at + chance.choice([0, 1, 1, 3]) :]


def _value(text, chance):
    found = chance.choice(list(_VALUE.finditer(text)))
    return text[: found.start()] + chance.choice(_VALUES) + text[found.end() :]


def _number(text, chance):
    found = chance.choice(list(re.finditer(r"\b\d{3,5}\b", text)))
    near = int(found[0]) * chance.choice([1, 1, 1, -1, 2, 0.5]) + chance.choice([0, 1, -1, 50, -150, 300, -2000])
    return f"{text[: found.start()]}{near:g}{text[found.end() :]}"


def _line(text, chance):
    lines = text.split("\n")
    line = lines.pop(chance.randrange(len(lines)))
    for _ in range(chance.choice([0, 1, 2])):
        lines.insert(chance.randrange(len(lines)), chance.choice([line, line.upper(), line.replace("[[", "[")]))
    return "\n".join(lines)


def drawn_project(path, chance):
    """Saves lines, arcs and polylines that often meet, double or just miss each other. Gives a project of them."""
    import ezdxf

    def point():
        return [chance.randrange(5) * 1000 + chance.choice([0, 0, 0, 0, 0.004, 0.3, -4, 7]) for _ in "xy"]

    document = ezdxf.new(units=4)
    space, layer = document.modelspace(), {"layer": "A"}
    if chance.random() < 0.7:
        space.add_lwpolyline([(-500, -500), (5000, -500), (5000, 5000), (-500, 5000)], close=True, dxfattribs=layer)
    for _ in range(chance.randint(1, 3)):
        corners = [(*point(), chance.choice([0, 0, 0, 0, 1, -0.4, 1e-7, 30])) for _ in range(chance.randint(1, 5))]
        line = space.add_lwpolyline(corners, "xyb", close=chance.random() < 0.8, dxfattribs=layer)
        if chance.random() < 0.5:
            line.explode()
        if chance.random() < 0.3:
            space.add_circle(point(), chance.choice([0, 2, 3, 12, 500, 1000]), dxfattribs=layer)
    document.saveas(path)
    at = chance.choice(["", f", at = {point()}"])
    drawn = f'outline = {{ file = "{path.name}", layer = "A"{at} }}'
    slab = (ROOT / "projects" / "slab.toml").read_text(encoding="utf-8")
    if chance.random() < 0.3:
        return f"{slab}[[slab.openings]]\n{drawn}"
    return re.sub("outline = .*", drawn, re.sub("edges = .*", "", slab))


def slipped(text, chance):
    """The bytes of a project with one to three slips."""
    for slip in chance.choices([_value, _number, _line, typo], [4, 3, 2, 2], k=chance.choice([1, 1, 2, 3])):
        text = slip(text, chance)
    data = text.encode(chance.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), "replace")
    return data[: chance.randrange(len(data))] if chance.random() < 0.03 else data
