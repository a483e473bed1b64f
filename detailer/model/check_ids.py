"""Every check that the program makes, by its id.

To add a check, add a line here, give its id to the `Finding`, and word its name in `symbols/report/fi.toml` (that of
a drawing's fault in `symbols/check/fi.toml`). An id is stored in lower case in model.json and check.json, so it is
never renamed, and never used again for another check.
"""

from enum import StrEnum, auto
from typing import Self

AT_MOST = True


class CheckId(StrEnum):
    english: str
    """Its name. The braces stand for the fields of `Finding` that have those names."""
    at_most: bool
    """Whether the check's demand is what the bars give and its capacity an upper limit, as of a spacing."""

    def __new__(cls, value: str, english: str = "", at_most: bool = False) -> Self:
        member = str.__new__(cls, value)
        member._value_, member.english, member.at_most = value, english, at_most
        return member

    # Whether bars can be made and placed, in every kind of structure
    COVER = auto(), "Cover"
    DURABLE_COVER = auto(), "Cover for durability and bond"
    CLASHES = auto(), "Bars that pass through each other", AT_MOST
    CROWDING = auto(), "Bars with too little room on both sides", AT_MOST
    CLEAR_SPACING = auto(), "Clear spacing within a group"
    CUT_LENGTH = auto(), "Cut length", AT_MOST
    MANDREL = auto(), "Mandrel"
    BENDS_IN_LEG = auto(), "Share of a leg that its bends take", AT_MOST

    # Plates: bending and service
    BENDING = auto(), "Bending, {layer}"
    YIELDING = auto(), "Steel yields before the concrete crushes (μ)"
    IN_PLANE_STRUTS = auto(), "Struts in the plate's plane"
    LEAST_STEEL = auto(), "Least steel, {layer}"
    GREATEST_STEEL = auto(), "Greatest steel", AT_MOST
    ANCHORED_AT_SUPPORTS = auto(), "Field bars anchored at supports, {layer}"
    CRACK_WIDTH = auto(), "Crack width, {layer}", AT_MOST
    DEFLECTION = auto(), "Deflection", AT_MOST

    # Plates: shear and punching
    SHEAR_WITHOUT_LINKS = auto(), "Shear without links"
    SHEAR_WITH_LINKS = auto(), "Shear with links"
    SHEAR_STRUTS = auto(), "Shear struts"
    PUNCHING = auto(), "Punching"
    PUNCHING_AT_FACE = auto(), "Punching at the face"
    PUNCHING_LIMIT = auto(), "Punching, limit with links"
    PUNCHING_OUTSIDE_LINKS = auto(), "Punching outside the links"
    PUNCHING_LINKS = auto(), "Punching links"
    LINK_HOOKS = auto(), "Links not hooked round main bars", AT_MOST
    LINK_DISTANCE = auto(), "Distance to the nearest link", AT_MOST
    THICKNESS_FOR_LINKS = auto(), "Thickness of a plate that needs links"

    # Plates: supports and joints
    FIXED_EDGE = auto(), "Starters at fixed edge {part}"
    STARTER_PULL = auto(), "Starters into {part}"
    STARTER_LENGTH = auto(), "Starters' length in the support"
    JOINT_CLOSING = auto(), "Joint with {part}, closing"
    JOINT_OPENING = auto(), "Joint with {part}, opening"
    JOINT_FACE = auto(), "Joint with {part}, {variant} face"
    SLEEVE_BARS = auto(), "Bars in place of those cut at a sleeve"
    FOOTING_STARTERS = auto(), "Starters into the footing"
    CASTING_JOINT = auto(), "Shear in the casting joint with {part}"
    BARS_ALONG_CORNER = auto(), "Bars along a corner"
    ROCK_DOWELS = auto(), "Dowels into rock, edge {part}"
    DOWEL_SPACING = auto(), "Dowel spacing on each face", AT_MOST
    DOWEL_DIAMETER = auto(), "Dowel diameter"
    DOWEL_DEPTH = auto(), "Dowel depth in the rock"
    DOWEL_GALVANISING = auto(), "Dowels not galvanised", AT_MOST

    # Plates: spacing, laps and edges
    BAR_SPACING = auto(), "Bar spacing, {layer}", AT_MOST
    BARE_IN_LAYER = auto(), "Bare concrete, distance to a bar of {layer}", AT_MOST
    BARE_CONCRETE = auto(), "Bare concrete, distance to a bar of any layer", AT_MOST
    GIVEN_BARS = auto(), "Given bars that found no room", AT_MOST
    LAP_LENGTH = auto(), "Lap length, {layer}"
    LAP_STAGGER = auto(), "Stagger of laps, {layer}"
    LAP_AT_PEAK = auto(), "Share of the field moment's peak at laps, {layer}", AT_MOST
    END_BAR_LAP = auto(), "Lap of end bars, {layer}"
    SHORT_BASE_BARS = auto(), "Base bars that stop short, {layer}", AT_MOST
    EDGE_U_BARS = auto(), "Distance from a free edge to its nearest U-bar", AT_MOST
    EDGE_BARS = auto(), "Length without an edge or jamb bar", AT_MOST
    DIAGONAL_LENGTH = auto(), "Length without a diagonal at a corner", AT_MOST

    # Shelters
    SHELTER_THICKNESS = auto(), "Shelter: thickness"
    SHELTER_CONCRETE = auto(), "Shelter: concrete strength"
    SHELTER_DUCTILITY = auto(), "Shelter: bars of ductility class A", AT_MOST
    SHELTER_THINNEST_BAR = auto(), "Shelter: thinnest main bar"
    SHELTER_THICKEST_BAR = auto(), "Shelter: thickest main bar", AT_MOST

    # Precast walls: piers
    PLAIN_PIER = auto(), "Plain pier {part}, {variant}"
    PLAIN_PIER_SLENDERNESS = auto(), "Slenderness of plain pier {part}", AT_MOST
    PIER_END = auto(), "Reinforced pier {part}, {variant}"
    PIER_MIDDLE = auto(), "Reinforced pier {part}, middle"
    PIER_LEAST_VERTICAL = auto(), "Least vertical steel, pier {part}"
    PIER_LEAST_HORIZONTAL = auto(), "Least horizontal steel, pier {part}"
    PIER_VERTICAL_SPACING = auto(), "Spacing of vertical bars, pier {part}", AT_MOST
    PIER_HORIZONTAL_SPACING = auto(), "Spacing of horizontal bars, pier {part}", AT_MOST
    PIER_WITHOUT_LINKS = auto(), "Steel that needs no links, pier {part}", AT_MOST
    COLUMN_BOTH_WAYS = auto(), "Pier {part} as a column, both ways"
    COLUMN_LEAST_STEEL = auto(), "Least vertical steel, pier {part}"
    COLUMN_GREATEST_STEEL = auto(), "Greatest steel, pier {part}", AT_MOST
    COLUMN_LINK_SPACING = auto(), "Link spacing, pier {part}", AT_MOST
    COLUMN_END_LINK_SPACING = auto(), "Link spacing at the ends, pier {part}", AT_MOST

    # Precast walls: lintels
    LINTEL_BOTTOM_BARS = auto(), "Lintel {part}{variant}, bottom bars"
    LINTEL_TOP_BARS = auto(), "Lintel {part}{variant}, top bars"
    LINTEL_LINKS = auto(), "Lintel {part}{variant}, links"
    LINTEL_WITHOUT_LINKS = auto(), "Lintel {part}{variant}, shear without links"
    LINTEL_STRUTS = auto(), "Lintel {part}{variant}, struts"
    LINTEL_COMPRESSION = auto(), "Lintel {part}{variant}, compression zone"
    LINTEL_BEARING = auto(), "Lintel {part}, bearing"
    LINTEL_LEAST_STEEL = auto(), "Least steel of lintel {part}"
    LINTEL_LINK_SPACING = auto(), "Link spacing, lintel {part}", AT_MOST
    LINTEL_UNLINKED_SPAN = auto(), "Span without links, lintel {part}", AT_MOST
    LINTEL_SPAN_TO_DEPTH = auto(), "Span over depth, lintel {part}", AT_MOST

    # Precast walls: lifting, joints and edges
    LIFTING_PLACES = auto(), "Lifting loops that found no place", AT_MOST
    LIFTING_BALANCE = auto(), "Lifting loops off the centre of gravity", AT_MOST
    LIFTING_STEEL = auto(), "Lifting loop, steel"
    LIFTING_ANCHORAGE = auto(), "Lifting loop, anchorage"
    LIFTING_DEPTH = auto(), "Lifting loop, depth"
    LIFTING_COVER = auto(), "Lifting loop, side cover"
    LIFTED_SAGGING = auto(), "Wall when lifted, sagging"
    LIFTED_HOGGING = auto(), "Wall when lifted, hogging"
    VERTICAL_JOINT = auto(), "Vertical joint, {part}"
    TOP_DOWELS = auto(), "Dowels at the top"
    PANEL_TIES = auto(), "Vertical ties"
    PANEL_TIE_SPACING = auto(), "Spacing of vertical ties", AT_MOST
    BARE_AT_OPENING = auto(), "Loops, dowels and ties bare at an opening", AT_MOST
    CORNER_DIAGONALS = auto(), "Corners without a diagonal", AT_MOST
    CORNER_BARS = auto(), "Corners without corner bars", AT_MOST
    MESH_LAP = auto(), "Lap of meshes"
    DRAWN_MESH_LAP = auto(), "Lap of meshes as drawn"

    # Floors: ties
    RING_TIE = auto(), "Ring tie {part}: {variant}"
    INTERNAL_TIE = auto(), "Internal tie {part}: {variant}"
    DIAPHRAGM_CHORD = auto(), "Diaphragm chord {part}: {variant}"
    JOINT_TIE = auto(), "Joint tie {part}: {variant}"
    EDGE_WALL_TIE = auto(), "Tie of an edge wall {part}: {variant}"
    EDGE_COLUMN_TIE = auto(), "Tie of an edge column {part}: {variant}"
    VERTICAL_WALL_TIE = auto(), "Vertical tie of a wall {part}: {variant}"
    VERTICAL_COLUMN_TIE = auto(), "Vertical tie of a column {part}: {variant}"
    VERTICAL_SEAT_TIE = auto(), "Vertical tie under a beam {part}: {variant}"
    WALL_HOLD = auto(), "Hold of a wall {part}: {variant}"
    COLUMN_SPLICE = auto(), "Column splice {part}: {variant}"
    UNIT_BEARING = auto(), "Units held on their bearing {part}: {variant}"
    BEAM_BEARING = auto(), "Beams held on their bearing {part}: {variant}"
    STAIR_TIE = auto(), "Stair tie {part}: {variant}"

    # Floors: the grout, and the ties' details
    JOINT_SHEAR = auto(), "Shear in the joints, wind along {variant}"
    FLOOR_END = auto(), "Floor end in wall {part}"
    GROUT_BESIDE_UNITS = auto(), "Grout between a bar and a unit"
    GROUT_IN_BENDS = auto(), "Grout inside the bends of the ties"
    TIE_ENDS = auto(), "Ends of the ring and the internal ties in the units"
    RING_BARS = auto(), "Bars in the ring, of 10 mm or more"
    JOINT_TIE_ANCHORAGE = auto(), "Anchorage of the joint ties"
    JOINT_TIE_DIAMETER = auto(), "Diameter of the joint ties", AT_MOST
    JOINT_TIE_LEVEL = auto(), "Joint ties from mid-depth, within the middle third", AT_MOST
    WALL_TIE_SPACING = auto(), "Spacing of the vertical ties in a wall", AT_MOST

    # Faults of a drawing: it disagrees with itself or with the project
    OTHER_DATA = auto(), "The drawing was made for other data"
    OTHER_CONCRETE = auto(), "The concrete differs from the project's"
    INCOMPLETE_NOTES = auto(), "The notes are incomplete"
    NO_PLAN = auto(), "A plate has no plan in the drawing"
    PLAN_IN_PARTS = auto(), "A plan in several parts cannot be read"
    NO_ELEVATION = auto(), "An elevation of the wall is missing"
    ELEVATIONS_DIFFER = auto(), "The two elevations disagree"
    NO_BARS = auto(), "No bars were found"
    NO_BARS_IN_PLATE = auto(), "No bars were read in a plate"
    UNREADABLE_CALLOUT = auto(), "A callout cannot be read"
    CALLOUT_WITHOUT_BAR = auto(), "A callout has no bar"
    CALLOUT_DIFFERS = auto(), "A callout disagrees with what is drawn"
    CALLOUT_OF_OTHER_FACE = auto(), "A callout names the other face than its view"
    CALLOUT_IN_TWO_VIEWS = auto(), "A callout is in two views"
    NOT_AS_CALLED = auto(), "The bars are not drawn as they are called out"
    TYPED_DIMENSION = auto(), "A dimension has been typed over"
    NO_SCHEDULE = auto(), "The drawing has no schedule"
    UNREADABLE_ROW = auto(), "A row of the schedule cannot be read"
    UNREADABLE_BAR_ROW = auto(), "A row of a table of bars cannot be read"
    BAR_ROW_DIFFERS = auto(), "A row of a table of bars disagrees with itself"
    MARK_LISTED_TWICE = auto(), "A mark is listed twice"
    SCHEDULE_DIFFERS = auto(), "The schedule disagrees with the views"
    CUT_LENGTH_DIFFERS = auto(), "A cut length disagrees with its legs"
    PARTS_LIST_DIFFERS = auto(), "The list of meshes and parts disagrees with the views"
    NOTED_LAP = auto(), "A lap is given too short"
    NOTED_MESH_LAP = auto(), "The meshes' lap is given too short"
    NOTED_TIE_BARS = auto(), "A tie is given too few bars"
