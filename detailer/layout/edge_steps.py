"""Chooses the step of each edge's detail, so that the element has few sizes of U-bar, corner bar and starter."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from detailer.layout.choices import EdgeStep
from detailer.layout.edge_sizing import UNMET, EdgeNeed, Offer

Chosen = dict[Hashable, dict[EdgeNeed, Offer]]
"""For each joint or lone edge, the offer that each of its edges takes."""


def choose_steps(edges: Sequence[EdgeNeed], mark_cost: float) -> dict[EdgeNeed, EdgeStep]:
    """Starts from the cheapest step of each edge, and drops one size of bar after another while that pays."""
    joints = defaultdict[Hashable, dict[EdgeNeed, list[Offer]]](dict)
    for edge in edges:
        offers = edge.offers()
        joints[frozenset((edge.needs.plate.id, edge.case.chain.name)) if offers[0].corner else edge][edge] = offers
    every = {size for joint in joints.values() for offers in joint.values() for offer in offers for size in offer.sizes}
    chosen = {key: _cheapest(joint, every, None, mark_cost) for key, joint in joints.items()}
    while True:
        before = _total(chosen, mark_cost)
        for size in sorted(_sizes(chosen), key=lambda size: (_steel_in(size, chosen), repr(size))):
            chosen = min(chosen, _without(size, chosen, joints, mark_cost), key=lambda each: _total(each, mark_cost))
        if _total(chosen, mark_cost) >= before - 1e-6:
            return {edge: offer.step for offers in chosen.values() for edge, offer in offers.items()}


def _sizes(chosen: Chosen) -> set[Hashable]:
    return {size for offers in chosen.values() for offer in offers.values() for size in offer.sizes}


def _steel_in(size: Hashable, chosen: Chosen) -> float:
    return sum(offer.cost for offers in chosen.values() for offer in offers.values() if size in offer.sizes)


def _total(chosen: Chosen, mark_cost: float) -> float:
    return sum(offer.cost for offers in chosen.values() for offer in offers.values()) + mark_cost * len(_sizes(chosen))


def _without(
    size: Hashable, chosen: Chosen, joints: Mapping[Hashable, Mapping[EdgeNeed, Sequence[Offer]]], mark_cost: float
) -> Chosen:
    trial, used = dict(chosen), _sizes(chosen) - {size}
    for key, offers in chosen.items():
        if any(size in offer.sizes for offer in offers.values()):
            trial[key] = _cheapest(joints[key], used, size, mark_cost)
            used |= {size for offer in trial[key].values() for size in offer.sizes}
    return trial


def _cheapest(
    joint: Mapping[EdgeNeed, Sequence[Offer]], used: set[Hashable], banned: Hashable, mark_cost: float
) -> dict[EdgeNeed, Offer]:
    """For the edges of one joint: steps with one size of corner bar, if they have one in common."""

    def price(offer: Offer) -> float:
        return offer.cost + mark_cost * len(offer.sizes - used) + UNMET / 1e3 * (banned in offer.sizes)

    corners = set.intersection(*({offer.corner for offer in offers} for offers in joint.values()))
    options = [
        {
            edge: min((o for o in offers if o.corner == corner or not corners), key=price)
            for edge, offers in joint.items()
        }
        for corner in sorted(corners) or [0]
    ]
    return min(options, key=lambda option: sum(map(price, option.values())))
