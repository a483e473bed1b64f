"""Project files that are past a limit, each with the words of its refusal."""

HEAD = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n'
BOX = [[0, 0], [9000, 0], [9000, 9000], [0, 9000]]
SHELTER = '[[shelter]]\nid = "V"\nclass = "S1"\nheight = 2400\nwalls = 300\nroof = 300\nfloor = 200\n'
LINE = (
    "storeys = 40\nlength = 3000\nheight = 2600\nthickness = 200\nload_width = 3000\neccentricity = 0\nsnow = 2\n"
    "wind = 0\nfloor = { permanent = 5, imposed = 2 }\nroof = { permanent = 5 }\n"
)


def slab(name="L", outline=BOX, more=""):
    return f'[[slab]]\nid = "{name}"\noutline = {outline}\nthickness = 200\nbearing = 200\n{more}\n'


def zigzag(count):
    return [[100 * i, 100 * (i % 2)] for i in range(count)] + [[0, 9000]]


CASES = {
    "bytes": (lambda: "#" * 2_000_001, "limit of 2 MB"),
    "brackets": (lambda: "a = " + "[" * 1_000_000, "nested over 20 deep"),
    "inline tables": (lambda: "a = " + "{ b = " * 200_000, "nested over 20 deep"),
    "dotted key": (lambda: "a" + ".a" * 900_000 + " = 1", "nested over 20 deep"),
    "values": (lambda: slab(outline=zigzag(100_000)), "limit of 50000 values"),
    "digits": (lambda: "a = " + "1" * 1_900_000, "too long"),
    "points": (lambda: slab(outline=zigzag(501)), "3 to 500 points"),
    "most points": (lambda: slab(outline=zigzag(16_000)), "3 to 500 points"),
    "size": (lambda: slab(outline=[[0, 0], [900_000, 0], [0, 900_000]]), "limits of 150 m"),
    "finite elements": (lambda: slab(more="mesh_size = 20"), "limit of 100000 finite elements"),
    "a shelter's finite elements": (lambda: f"{SHELTER}outline = {BOX}\nmesh_size = 20", "100000 finite elements"),
    "walls": (lambda: f"{SHELTER}outline = {zigzag(61)}", "60 walls"),
    "slabs": (lambda: "".join(slab(i) for i in range(2500)), "limit is 500"),
    "openings": (lambda: slab(more="[[slab.openings]]\nx = 1\n" * 501), "limit is 500"),
    "elements": (lambda: "".join(f'[[wall_line]]\nid = "{i}"\n{LINE}' for i in range(500)), "limit of 5000 elements"),
    "problems": (lambda: "".join(slab(i, more="a = 1\nb = 1\nc = 1") for i in range(500)), "more problems"),
}
