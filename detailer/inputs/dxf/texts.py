"""TEXT, MTEXT and attributes as plain lines, each where it is seen."""

import math
import re

from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import Vec3
from ezdxf.tools.text import caret_decode

from detailer.inputs.dxf.seen import Writing

STRUCK = " (struck out) "
"""Written into a text that has a line through it, so that it does not pass for what it says."""
_SIGNS = {"c": "Ø", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": STRUCK}
_CODE = re.compile(r"%%([cdp%uok]|\d{3})", re.IGNORECASE)
_RISE = {0: 0.5, 1: 0.8, 2: 0.0, 3: -0.5}
"""From the point of a baseline, bottom, middle or top alignment to the middle of a capital, over its height."""
_LINE_PITCH = 5 / 3
_ALIGNED, _MIDDLE, _FIT = 3, 4, 5


def plain(text: str) -> str:
    if "\\" in text:
        text = decode_mif_to_unicode(decode_dxf_unicode(text))
    text = _CODE.sub(lambda code: _SIGNS.get(code[1].lower()) or (chr(int(code[1])) if code[1].isdigit() else ""), text)
    return " ".join("".join(sign for sign in text if sign.isprintable() or sign.isspace()).split())


def of_text(entity: Text, string: str, tag: str = "") -> Writing:
    dxf = entity.dxf
    across, up = dxf.halign, 2 if dxf.halign == _MIDDLE else dxf.valign
    at = dxf.align_point if (across or up) and dxf.hasattr("align_point") else dxf.insert
    direction = Vec3.from_deg_angle(dxf.rotation)
    if across in (_ALIGNED, _FIT):
        at = at.lerp(dxf.insert)
    at = Vec3(at) + direction.orthogonal() * _RISE.get(up, 0.5) * dxf.height
    ocs = entity.ocs()
    at, direction = ocs.to_wcs(at), ocs.to_wcs(direction)
    align = {0: 0.0, 2: 1.0}.get(across, 0.5)
    return Writing(plain(caret_decode(string)), dxf.layer, (at.x, at.y), dxf.height, direction.angle_deg, align, tag)


def of_mtext(entity: MText) -> list[Writing]:
    """A line for each paragraph: where CAD would wrap one is not known."""
    dxf = entity.dxf
    entity.text = re.sub(r"(?<!\\)\\K", STRUCK, decode_dxf_unicode(entity.text))
    lines = str(entity.plain_text(fast=False)).split("\n")
    row, column = divmod(dxf.attachment_point - 1, 3)
    height, angle = dxf.char_height, entity.get_rotation()
    pitch = _LINE_PITCH * height * dxf.line_spacing_factor
    top = (height + pitch * (len(lines) - 1)) * row / 2
    up = -math.sin(math.radians(angle)), math.cos(math.radians(angle))
    found: list[Writing] = []
    for i, line in enumerate(lines):
        rise = top - height / 2 - i * pitch
        at = dxf.insert.x + rise * up[0], dxf.insert.y + rise * up[1]
        found.append(Writing(plain(line), dxf.layer, at, height, angle, column / 2, follows=any(t.text for t in found)))
    return found
