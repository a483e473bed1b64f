"""What the check of a drawing advises, where that differs from what a build advises.

A build chooses the bars itself, so its remedies name the concrete or the input to change. Whoever edits a drawing can
change the bars.
"""

from detailer.model.check_ids import CheckId

_OF_CHECKS = {
    "Move the bar inwards.": [CheckId.COVER],
    "A greater cover in the materials, or thinner bars.": [CheckId.DURABLE_COVER],
    "Move one of the bars.": [CheckId.CLASHES, CheckId.WALL_TIE_SPACING],
    "Fewer and thicker bars, or a thicker plate.": [CheckId.CROWDING],
    "A larger mandrel.": [CheckId.MANDREL],
    "A thinner bar.": [CheckId.BENDS_IN_LEG, CheckId.JOINT_TIE_DIAMETER],
    "More or better anchored bars in this layer, a wider bearing, or a thicker plate, a shorter span or one more "
    "support.": [CheckId.BENDING],
    "More and thinner bars in this layer, or a thicker plate, a shorter span or one more support.": [
        CheckId.CRACK_WIDTH
    ],
    "A heavier base mesh in this layer.": [CheckId.LEAST_STEEL],
    "A closer base mesh in this layer.": [CheckId.BAR_SPACING],
    "A wider bearing, or U-bars at this edge.": [CheckId.ANCHORED_AT_SUPPORTS],
    "Links, or a thicker plate.": [CheckId.SHEAR_WITHOUT_LINKS],
    "More links, a thicker plate or stronger concrete.": [CheckId.SHEAR_WITH_LINKS, CheckId.PUNCHING_LINKS],
    "Hook both ends of every link round a bar of the mesh.": [CheckId.LINK_HOOKS],
    "Links closer together here, which may need a closer base mesh or a thicker plate.": [CheckId.LINK_DISTANCE],
    "More dowels along this edge.": [CheckId.DOWEL_SPACING],
    "Change the dowels.": [CheckId.DOWEL_DIAMETER, CheckId.DOWEL_DEPTH, CheckId.DOWEL_GALVANISING],
    "More or thicker bars beside the sleeve, on both faces.": [CheckId.SLEEVE_BARS],
    "More, thicker or longer starters into the footing, or a thicker wall.": [CheckId.FOOTING_STARTERS],
    "Longer starters.": [CheckId.STARTER_LENGTH],
    "Bars here.": [CheckId.BARE_IN_LAYER, CheckId.BARE_CONCRETE],
    "A longer lap.": [CheckId.LAP_LENGTH, CheckId.MESH_LAP],
    "Longer legs.": [CheckId.END_BAR_LAP],
    "Run every base bar to the edge, or lap it.": [CheckId.SHORT_BASE_BARS],
    "Move the laps of neighbouring bars apart, or allow a longer stock length.": [CheckId.LAP_STAGGER],
    "Move the laps off the field moment's peak, or allow a longer stock length.": [CheckId.LAP_AT_PEAK],
    "U-bars along this edge.": [CheckId.EDGE_U_BARS],
    "Bars along this line, anchored past its ends; a thin plate may have no room for them.": [
        CheckId.EDGE_BARS,
        CheckId.DIAGONAL_LENGTH,
    ],
    "Thicker bars.": [CheckId.SHELTER_THINNEST_BAR],
    "Thinner bars, closer together.": [CheckId.SHELTER_THICKEST_BAR],
    "More bars in the wall.": [
        CheckId.PIER_LEAST_VERTICAL,
        CheckId.PIER_LEAST_HORIZONTAL,
        CheckId.PIER_VERTICAL_SPACING,
        CheckId.PIER_HORIZONTAL_SPACING,
        CheckId.COLUMN_LEAST_STEEL,
    ],
    "Closer links.": [CheckId.COLUMN_LINK_SPACING, CheckId.COLUMN_END_LINK_SPACING],
}
DRAWN_REMEDIES = {check: remedy for remedy, checks in _OF_CHECKS.items() for check in checks}
