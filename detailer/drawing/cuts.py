"""Chooses where a plate is cut for its sections and its details."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from string import ascii_uppercase

import numpy as np
import shapely

from detailer.drawing.cutting import FAR, Cut, footprints, frame_through
from detailer.drawing.placing import LEVEL, UPRIGHT, square_to
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats, Frame, norm
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.plate import Edge, Plate

_AT_EDGES = ("loop", "corner", "dowel", "starter", "jamb", "edge")
_MOST_EDGE_DETAILS = 8


@dataclass(frozen=True)
class Site:
    """A stretch of the plate, from `start` to `end` along `direction` from `at`."""

    caption: str
    at: Floats
    direction: Floats
    start: float
    end: float
    roles: frozenset[str]


def sections(element: Element) -> list[Cut]:
    """One each way through every plate."""
    letters = [letter for letter in ascii_uppercase if letter not in "DIO"]
    names = ("".join(name) for size in count(1) for name in product(letters, repeat=size))
    return [
        Cut(next(names), plate, _section_plane(plate, flat_groups(element, plate), axis), (-FAR, -FAR, FAR, FAR))
        for plate in element.plates
        for axis in (0, 1)
    ]


def details(element: Element, words: Words) -> list[Cut]:
    found: list[Cut] = []
    for plate in element.plates:
        groups = flat_groups(element, plate)
        sites = [
            *_edge_sites(plate, groups, element.basis.rock, words),
            *_support_sites(plate, groups, words),
            *field_sites(plate, groups, words),
        ]
        for site in sites:
            frame = frame_through(plate, site.at, site.direction)
            ends = site.at + np.outer([site.start, site.end], site.direction)
            corners = [(*end, z) for end, z in zip(ends, (-2500, 2500), strict=True)]
            seen = frame.to_local(plate.frame.to_global(corners))[:, :2]
            (left, bottom), (right, top) = seen.min(axis=0).tolist(), seen.max(axis=0).tolist()
            window = left, bottom, right, top
            found.append(Cut(f"D{len(found) + 1}", plate, frame, window, site.caption, site.roles))
    return found


def flat_groups(element: Element, plate: Plate) -> list[tuple[BarGroup, Floats]]:
    """The plate's groups, each with its paths in the plate's plane."""
    return [(g, plate.frame.to_local(g.paths)[..., :2]) for g in element.groups if g.plate == plate.id]


def _section_plane(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], axis: int) -> Frame:
    """The plane along an axis that meets the most openings and groups, clear of edges that run with it."""
    other = 1 - axis
    low, high = plate.outline.bounds[other], plate.outline.bounds[other + 2]
    middles = [opening.polygon.centroid.coords[0][other] for opening in plate.openings]
    places = np.array([*np.linspace(low, high, 23)[2:-2], *middles])
    scores = -2 * np.abs((places - low) / (high - low) - 0.45)
    for group, paths in groups:
        scores += 0.2 * (group.role != "base") * _within(places, paths[..., other])
    for opening in plate.openings:
        scores += min(opening.size / 400, 4) * _within(places, np.array(opening.outline)[:, other])
    for column in plate.columns:
        scores += _within(places, shapely.get_coordinates(column.footprint)[:, other])
    for edge in plate.sides:
        if abs(edge.tangent[axis]) > 0.95:
            scores -= 10 * (1 - np.abs(places - edge.start[other]) / (300 + edge.bearing)).clip(0)
    for support in plate.line_supports:
        if abs(support.start[other] - support.end[other]) < support.width:
            scores -= 10 * (np.abs(places - support.start[other]) < support.width)
    return frame_through(plate, np.full(2, places[scores.argmax()].round()), np.eye(2)[axis])


def _within(places: Floats, values: Floats) -> Floats:
    return np.where((places > values.min()) & (places < values.max()), 1.0, 0.0)


def _edge_sites(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], rock: bool, words: Words) -> Iterator[Site]:
    """One edge of each make-up: along x or y, plain and long, as far as there is a choice."""
    trims = [(g, paths, shapely.linestrings(paths)) for g, paths in groups if g.role in _AT_EDGES]
    openings = {opening.name for opening in plate.openings}
    made: set[tuple[object, ...]] = set()
    spots = {edge: _plain_spot(plate, edge) for edge in plate.sides}
    for edge in sorted(spots, key=lambda e: (np.abs(e.tangent).max() < 0.9999, -spots[e][1], -e.length)):
        square = np.abs(edge.tangent).max() > 0.9999
        kind = "opening" if edge.kind == "free" and edge.name in openings else edge.kind
        if not square and any(key[0] == kind for key in made):
            continue
        direction = edge.inward if square or edge.kind != "free" else np.round(edge.inward * 0.7072)
        direction = direction / norm(direction)
        at, bars = _edge_bars(plate, edge, spots[edge][0], direction, trims)
        roles = frozenset(group.role for group, _ in bars)
        # The order of the layers makes edges along x differ from those along y.
        key = kind, roles, bool(roles) and abs(direction[0]) > 0.7
        minor = kind == "opening" and edge.length < 400 and any(key[0] == kind for key in made)
        if minor or key in made or len(made) >= _MOST_EDGE_DETAILS or (kind == "opening" and not bars):
            continue
        made.add(key)
        reach = np.concatenate([[0.0], *((path - at) @ direction for _, path in bars)])
        caption = words(f"details.{_subject(plate, edge, kind, rock)}", name=edge.name)
        end = max(min(reach.max(), 2500) + 200, edge.bearing + 400, 600)
        start = min(reach.min() - 100, -350 if edge.bearing else -60)
        yield Site(caption, at, direction, start, end, roles)


def _subject(plate: Plate, edge: Edge, kind: str, rock: bool) -> str:
    if kind == "opening" and plate.wall and abs(edge.inward[1]) > 0.7:
        return "lintel" if edge.inward[1] > 0 else "sill"
    return "rock" if rock and edge.kind != "free" else kind


def _plain_spot(plate: Plate, edge: Edge) -> tuple[Floats, bool]:
    """A point of an edge, and whether it has plain plate behind it: no opening and no support."""
    points = edge.start + np.outer([0.6, 0.35, 0.8, 0.15, 0.88], edge.length * edge.tangent)
    rays = shapely.linestrings(np.stack([points + edge.inward, points + 1200 * edge.inward], axis=1))
    plain = shapely.contains(plate.concrete, rays)
    for _, footprint in footprints(plate):
        plain &= ~shapely.intersects(footprint, rays)
    return points[plain.argmax()], bool(plain.any())


def _edge_bars(
    plate: Plate, edge: Edge, at: Floats, direction: Floats, trims: Sequence[tuple[BarGroup, Floats, Floats]]
) -> tuple[Floats, list[tuple[BarGroup, Floats]]]:
    """Where to cut an edge, and a bar of each group that belongs to the edge there."""
    inside = shapely.Point(at + direction * (plate.materials.cover + 60))
    bars = []
    for group, paths, lines in trims:
        distances = shapely.distance(lines, inside)
        path = paths[distances.argmin()]
        runs_along = np.ptp(path @ edge.tangent) > np.ptp(path @ edge.inward)
        belongs = (
            runs_along
            if group.role in ("jamb", "edge")
            else np.ptp(path @ direction) > np.ptp(path @ square_to(direction))
        )
        if belongs and distances.min() < max(0.6 * max(group.spacing, default=0), 200):
            bars.append((group, path if not runs_along else at[None]))
    for group, path in bars:
        if group.role == "dowel":
            at = at + float((path[0] - at) @ edge.tangent) * edge.tangent
            break
    return at, bars


def _support_sites(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], words: Words) -> Iterator[Site]:
    """A line support with starters, and the column that has the most links round it."""
    for support in plate.line_supports:
        edge = Edge(support.start, support.end)
        for group, paths in groups:
            path = paths[len(paths) * 2 // 3]
            over = shapely.distance(shapely.points(paths), support.footprint).min(axis=1) < 1
            if group.role == "starter" and over.mean() > 0.8:
                at = edge.start + float((path[0] - edge.start) @ edge.tangent) * edge.tangent
                reach = max(float(np.abs((path - at) @ edge.inward).max()), support.width) + 200
                yield Site(
                    words("details.starters", name=support.name), at, edge.inward, -reach, reach, frozenset({"starter"})
                )
                break
    links = np.concatenate([np.empty((0, 2)), *(paths[:, 1] for g, paths in groups if g.role == "link")])
    counts = [int((norm(links - column.centre) < 4 * plate.thickness).sum()) for column in plate.columns]
    if any(counts):
        column = plate.columns[int(np.argmax(counts))]
        reach = column.size[0] / 2 + 3.5 * plate.thickness
        yield Site(
            words("details.column", name=column.name),
            np.array(column.centre),
            LEVEL,
            -reach,
            reach,
            frozenset({"link"}),
        )


def field_sites(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], words: Words) -> Iterator[Site]:
    """The layers in the open plate, in the plane of a link and in that of a chair."""
    for role in ("link", "chair"):
        found = [paths for group, paths in groups if group.role == role]
        if not found:
            continue
        paths = max(found, key=len)
        middles = paths.mean(axis=1)
        clear = shapely.distance(shapely.points(middles), plate.concrete.boundary).clip(0, 1800)
        i = int((clear - 0.05 * norm(middles - middles.mean(axis=0))).argmax())
        size = np.ptp(paths[i], axis=0)
        direction = LEVEL if size[0] >= size[1] else UPRIGHT
        reach = max(size.max() / 2 + 200, 450)
        yield Site(words(f"details.{role}"), middles[i], direction, -reach, reach, frozenset({role}))
