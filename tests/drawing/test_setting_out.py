"""Where the tables measure from."""

from building import spec_of

from detailer.drawing.setting_out import origin_of

L_SHAPED = """
[[shelter]]
id = "V"
class = "S1"
outline = [[0, 0], [9000, 0], [9000, 4000], [5000, 4000], [5000, 7000], [0, 7000]]
height = 2400
walls = 300
roof = 350
floor = 150
"""


def test_every_wall_is_measured_as_the_project_file_does_also_from_a_re_entrant_corner():
    walls = [plate for plate in spec_of(L_SHAPED).plates if plate.wall]
    assert [origin_of(wall).tolist() for wall in walls] == [[0, 0]] * 6
