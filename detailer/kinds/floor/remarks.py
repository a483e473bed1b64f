"""What the engineer must know of a floor: the demands on other members, and what was not checked."""

from collections.abc import Iterable, Iterator, Sequence

from detailer.codes import ties
from detailer.codes.materials import EXPOSURES
from detailer.design.ties import TieRules
from detailer.design.ties.members import seat_holds
from detailer.model.findings import Notice
from detailer.model.floor import NEAR, Floor
from detailer.model.ties import Loss, Verdict

_USUAL_CLASSES = (("CC3b", 16), ("CC3a", 9), ("CC2b", 5))
"""Of housing and offices, from so many storeys."""


def _notice(key: str, **values: object) -> Notice:
    return Notice(key, tuple((name, str(value)) for name, value in values.items()))


def _listed(key: str, names: Iterable[str], **values: object) -> Iterator[Notice]:
    if text := ", ".join(names):
        yield _notice(key, names=text, **values)


def _kn(force: float) -> str:
    return f"{force / 1e3:.1f}".removesuffix(".0") + " kN"


def remarks(rules: TieRules, verdicts: Sequence[Verdict], losses: Sequence[Loss]) -> Iterator[Notice]:
    floor = rules.floor
    yield from _class(floor)
    for kind in ("wall", "column"):
        names = (loss.name for loss in losses if loss.key and loss.kind == kind)
        yield from _listed(f"key_{kind}s", names, force=_kn(ties.key_element_force(rules.p)))
    if losses and all(loss.key for loss in losses):
        yield _notice("all_key_elements")
    yield from _listed("no_catenary", (loss.name for loss in losses if loss.catenary and not loss.hangs))
    for vehicle in ("car", "lorry"):
        names = (post.name for post in floor.posts if post.vehicle == vehicle)
        yield from _listed(f"struck_by_{vehicle}", names, force=_kn(ties.vehicle_force(vehicle, rules.p)))
    if floor.posts and not any(post.vehicle for post in floor.posts):
        yield _notice("no_vehicles")
    force = max((verdict.tie.force for verdict in verdicts if verdict.tie.kind == "joint"), default=0.0)
    yield _notice("not_checked_units", force=_kn(force))
    yield _notice("not_checked_frame")
    if holds := seat_holds(rules):
        yield from _listed("not_checked_beam_ends", holds, force=_kn(max(holds.values())))
    yield from _listed("untied_walls", _untied_walls(floor, verdicts))
    yield from _listed("not_checked_landings", (flight.name for flight in floor.flights))
    shafts = {side.shaft for side in floor.sides}
    yield from _listed("holes_in_units", (name for name, _ in floor.openings if name not in shafts))
    blown = {floor.direction(wind.axis) for wind in floor.winds}
    yield from _listed("not_checked_diaphragm", (name for name in "xy" if name not in blown))
    if floor.winds:
        yield _notice("not_checked_stiffening")
    if any(support.kind == "wall" and support.axis == 0 for support in floor.supports):
        yield _notice("wall_load", storeys=floor.storeys)
    if others := [name for name in floor.materials.exposure if name not in EXPOSURES]:
        yield _notice("not_checked_frost", classes=", ".join(others))
    yield _notice("not_checked_fire")


def _untied_walls(floor: Floor, verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Those at an edge that are so short that no joint tie meets them."""
    tied = {name for verdict in verdicts if verdict.tie.kind == "edge_wall" for name in verdict.tie.places}
    for wall in (support for support in floor.supports if support.kind == "wall" and support.name not in tied):
        if any(side.shared(wall) > NEAR for side in floor.sides):
            yield wall.name


def _class(floor: Floor) -> Iterator[Notice]:
    given = floor.consequence
    usual = next((name for name, least in _USUAL_CLASSES if floor.storeys >= least), "")
    if given < usual and not usual.startswith(given):
        yield _notice("class_low", given=given, usual=usual, storeys=floor.storeys)
    if given == "CC2":
        yield _notice("class_taken", given=given, taken="CC2b")
    if given == "CC3b" or (given == "CC3" and usual == "CC3b"):
        yield _notice("risk_assessment")
