"""The box of projects/s1-box.toml in OpenSeesPy and in PyNiteFEA, for solver.py. Units are N and mm.

python benchmarks/peers.py opensees|pynite SIZE RUNS      prints the least time and the results as JSON

It needs only the peer that is named, and nothing of detailer.
"""

import json
import sys
import time
from importlib.metadata import version
from itertools import pairwise, product

LENGTH, WIDTH, HEIGHT, THICKNESS = 12000, 8000, 3000, 300
MODULUS, POISSON = 33000.0, 0.2
BLAST, WEIGHT = 0.1, 25e-6 * THICKNESS
CORNERS = (0, 0), (LENGTH, 0), (LENGTH, WIDTH), (0, WIDTH), (0, 0)
WALLS = [((x, y, 0), ((u - x) / (n := abs(u - x + v - y)), (v - y) / n, 0), n) for (x, y), (u, v) in pairwise(CORNERS)]
PLATES = {"roof": ((0, 0, HEIGHT), (1, 0, 0), (0, 1, 0), LENGTH, WIDTH)} | {
    f"wall-{i}": (origin, along, (0, 0, 1), length, HEIGHT) for i, (origin, along, length) in enumerate(WALLS, 1)
}
"""The origin, the x and y axes, and the two sides. x × y points out of the box."""


def probes(size):
    """What is compared, as (plate, column, row, 0 for mx or 1 for my): moments at the centres of elements."""
    i, j, top = round(LENGTH / size / 2), round(WIDTH / size / 2), round(HEIGHT / size) - 1
    return {
        "roof, field mx": ("roof", i, j, 0),
        "roof, field my": ("roof", i, j, 1),
        "roof, mx at the short wall": ("roof", 0, j, 0),
        "roof, my at the long wall": ("roof", i, 0, 1),
        "long wall, my at the roof": ("wall-1", i, top, 1),
    }


class Box:
    """Square elements, and the loads lumped at their nodes, which are numbered from 1."""

    def __init__(self, size):
        self.nodes, self.elements, self.loads = {}, {}, {}
        for name, (origin, x, y, width, height) in PLATES.items():
            out = [x[k - 2] * y[k - 1] - x[k - 1] * y[k - 2] for k in range(3)]
            share = [(-BLAST * out[k] - WEIGHT * (k == 2)) * size**2 / 4 for k in range(3)]
            columns, rows = round(width / size), round(height / size)
            grid = {
                (i, j): self.node(tuple(o + size * (i * a + j * b) for o, a, b in zip(origin, x, y, strict=True)))
                for i, j in product(range(columns + 1), range(rows + 1))
            }
            for i, j in product(range(columns), range(rows)):
                self.elements[name, i, j] = grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]
                for node in self.elements[name, i, j]:
                    self.loads[node] = [a + b for a, b in zip(self.loads.get(node, (0, 0, 0)), share, strict=True)]
        self.middle = self.nodes[LENGTH / 2, WIDTH / 2, HEIGHT]

    def node(self, point):
        return self.nodes.setdefault(point, len(self.nodes) + 1)

    def held(self):
        """The walls stand on hinges, which hold the rotation that would bend the foot's own line."""
        feet = ((point, node) for point, node in self.nodes.items() if point[2] == 0)
        return {node: (1, 1, 1, int(x in (0, LENGTH)), int(y in (0, WIDTH)), 0) for (x, y, _), node in feet}


def opensees(box):
    """Recovers all the forces at every element. Returns each one's mx and my, and the roof's sag."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, POISSON, float(THICKNESS), 0.0)
    for point, node in box.nodes.items():
        ops.node(node, *map(float, point))
    for number, nodes in enumerate(box.elements.values(), 1):
        ops.element("ShellMITC4", number, *nodes, 1)
    for node, held in box.held().items():
        ops.fix(node, *held)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node, load in box.loads.items():
        ops.load(node, *load, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Mumps")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        sys.exit("OpenSees found no solution")
    ops.reactions()  # this also brings the elements' stresses up to date
    stresses = (ops.eleResponse(number, "stresses") for number in range(1, len(box.elements) + 1))
    moments = [(-sum(each[3::8]) / 4, -sum(each[4::8]) / 4) for each in stresses]
    return dict(zip(box.elements, moments, strict=True)), -ops.nodeDisp(box.middle, 3)


def pynite(box):
    """As `opensees`. Its check of stability is off, which would only slow it."""
    from Pynite import FEModel3D

    model = FEModel3D()
    model.add_material("concrete", MODULUS, MODULUS / 2 / (1 + POISSON), POISSON, 0.0)
    for point, node in box.nodes.items():
        model.add_node(str(node), *point)
    for key, nodes in box.elements.items():
        model.add_quad(str(key), *map(str, nodes), THICKNESS, "concrete")
    for node, held in box.held().items():
        model.def_support(str(node), *map(bool, held))
    for node, load in box.loads.items():
        for direction, force in zip(("FX", "FY", "FZ"), load, strict=True):
            if force:
                model.add_node_load(str(node), direction, force)
    model.analyze_linear(check_stability=False)
    forces = [(quad.moment(), quad.shear(), quad.membrane()) for quad in model.quads.values()]
    moments = {key: (-moment.ravel()).tolist() for key, (moment, _, _) in zip(box.elements, forces, strict=True)}
    return moments, -model.nodes[str(box.middle)].DZ["Combo 1"]


PEERS = {"opensees": (opensees, "openseespy.opensees", "OpenSeesPy"), "pynite": (pynite, "Pynite", "PyNiteFEA")}


def main(peer, size, runs):
    solve, module, package = PEERS[peer]
    __import__(module)  # loading is not timed
    times = []
    for _ in range(runs):
        start = time.process_time()
        moments, sag = solve(Box(size))
        times.append(time.process_time() - start)
    results = {name: moments[tuple(key)][k] / 1e3 for name, (*key, k) in probes(size).items()} | {"roof, sag": sag}
    print(json.dumps({"name": f"{package} {version(package)}", "seconds": min(times), "results": results}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
