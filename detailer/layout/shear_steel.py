"""Where the concrete is too weak in shear: links, or more main steel in their place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from detailer.check.punching import punches
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed, one_way
from detailer.geometry.arrays import Floats, Mask
from detailer.layout.catalogue.links import LINK_LABOUR, enough, link_shape, patterns
from detailer.layout.needs import PlateNeeds
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import FACES, Face, Layer
from detailer.model.shapes import STEEL_DENSITY, bar_mass

WORTH_WEIGHING = 1.25
"""V_Ed / V_Rd,c past which main steel never costs less than links: it grows with the cube."""
STEEL_SURCHARGE = 2.5
"""The steel that is placed for each kg that shear needs more, with its anchorage and in whole bands."""
GREATEST_GAIN = 1.6
"""V_Ed / V_Rd,c past which no main steel is enough."""
GREATEST_RATIO = 0.02
"""ρ_l, past which eq. 6.2 counts no more."""
MOST_WEIGHINGS = 2
STRETCHED = 0.2
"""A face counts as stretched where its moment is more than this share of the other's."""
MARGIN = 1.05


def link_needs(member: ReinforcedPlate) -> list[LinkNeed]:
    needs = [one_way(member).need, *(punch.need for punch in punches(member) if punch.need)]
    return [need for need in needs if need.density.any()]


@dataclass(frozen=True, eq=False)
class ShearPlace:
    """Cells at which the concrete is too weak."""

    cells: Mask
    faces: tuple[Face, ...]
    excess: Floats | float
    """V_Ed / V_Rd,c."""

    @property
    def worst(self) -> float:
        return float(np.max(self.excess))


class ShearSteel:
    """One plate in one round. V_Rd,c grows with the cube root of its main steel."""

    def __init__(self, needs: PlateNeeds, layout: PlateLayout, member: ReinforcedPlate) -> None:
        self.needs, self.layout, self.member = needs, layout, member
        self.rules, self.raster = needs.rules, needs.raster

    @property
    def worst(self) -> float:
        """V_Ed / V_Rd,c."""
        return max([float(one_way(self.member).excess.max()), *(punch.excess for punch in punches(self.member))])

    def places_for_main_steel(self) -> list[ShearPlace]:
        """Those where links are forbidden or of no help; or else all of them, if main steel is the cheaper."""
        needs = self.needs
        forced, optional = self._places() if needs.given.additional else ([], [])
        needs.raised_for_shear |= bool(forced)
        if forced or not optional or needs.weighed >= MOST_WEIGHINGS:
            return [place for place in forced if place.worst < GREATEST_GAIN]
        if max(place.worst for place in optional) >= WORTH_WEIGHING:
            return []
        needs.weighed += 1
        return optional if self._steel_cost(optional) < self._link_cost() else []

    def _places(self) -> tuple[list[ShearPlace], list[ShearPlace]]:
        """Those that only main steel can help, and those that links can too."""
        linked, excess = bool(self.needs.link_sizes), one_way(self.member).excess
        forced, optional = list[ShearPlace](), list[ShearPlace]()
        if excess.max() > 1:
            (optional if linked else forced).append(ShearPlace(excess > 1, FACES, excess))
        for punch in (punch for punch in punches(self.member) if punch.excess > 1):
            cells = self.raster.inside(punch.footprint.buffer(3 * self.rules.depth))
            past_links = punch.excess / (self.rules.parameters["punching_link_limit"] if linked else 1.0)
            if past_links > 1:
                forced.append(ShearPlace(cells, (punch.face,), past_links))
            else:
                optional.append(ShearPlace(cells, (punch.face,), punch.excess))
        return forced, optional

    def main_steel(self, places: Sequence[ShearPlace]) -> dict[Layer, Floats]:
        """The anchored steel of the stretched face that would let the concrete carry the shear at these places."""
        bending, situation, found = self.needs.demand.bending, self.needs.demand.situations[-1], dict[Layer, Floats]()
        for place in places:
            for layer in (Layer.of(face, axis) for face in place.faces for axis in (0, 1)):
                stretched = bending[layer, situation].moment > STRETCHED * bending[layer.opposite, situation].moment
                present = np.maximum(self.member.provided[layer].anchored(), self.needs.planned[layer])
                wanted = np.minimum(present * place.excess**3 * MARGIN, GREATEST_RATIO * self.rules.depth)
                wanted = self.raster.along[layer.axis].greatest(wanted * (place.cells & stretched), self.rules.depth)
                found[layer] = np.maximum(found.get(layer, 0.0), wanted)
        return found

    def _steel_cost(self, places: Sequence[ShearPlace]) -> float:
        """kg, with a mark for each layer that gets more."""
        more = [np.maximum(area - self.needs.planned[layer], 0) for layer, area in self.main_steel(places).items()]
        steel = sum(float((area * self.raster.areas).sum()) for area in more) * STEEL_DENSITY * STEEL_SURCHARGE
        return steel + self.needs.detailing.mark_cost * sum(area.any() for area in more) / 2

    def _link_cost(self) -> float:
        """kg, with their labour and their mark."""
        needs = link_needs(self.member)
        if not needs:
            return 0.0
        cells, size = (
            np.any([need.density > 0 for need in needs], axis=0),
            self.layout.layers.link or self.needs.usual_link,
        )
        pattern = (enough(self.layout, needs, size) or patterns(self.layout, 0.0))[0]
        count = 2 * float(self.raster.areas[cells].sum()) / pattern.area(self.layout)
        each = (
            link_shape(self.layout.layers).mass
            if self.layout.layers.link
            else bar_mass(size, self.layout.layers.height + 200)
        )
        shared = self.needs.plate.jointed and self.needs.plate.wall  # the other walls' links have the same mark
        return count * (each + LINK_LABOUR) + self.needs.detailing.mark_cost * (not shared)

    def leave_room_for_links(self) -> None:
        """Asks for room for links, or for thicker ones where the closest pattern would be too little."""
        needs, wanted = self.needs, link_needs(self.member)
        if not wanted or not needs.link_sizes:
            return
        sizes = [size for size in needs.link_sizes if size >= max(self.layout.layers.link, needs.usual_link)]
        roomy = (size for size in sizes if enough(self.layout, wanted, size))
        needs.link = next(roomy, needs.link_sizes[-1])
