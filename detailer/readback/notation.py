"""Callouts as engineers type them: 24 T16 k150 L=4500 ap, T-16 K 150, 2T20 mp, K6-150#, D-T12-k75, Ø16 c/c 150."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from detailer.model.bars import Role
from detailer.model.plate import FACES, Face
from detailer.model.style import per_style
from detailer.readback.vocabulary import pattern, wordings

LONGEST = 400
"""Signs. A longer text is prose."""
_SIZES = "32|25|20|16|14|12|11|10|9|8|7|6|5"
_SIGNS = str.maketrans(dict.fromkeys("øφΦϕ∅⌀ɸ", "Ø") | dict.fromkeys("–—−‐", "-"))
_BARS = re.compile(
    r"(?<![\w.,/+])(?:(?P<count>\d{1,4})(?: ?\+ ?(?P<second>\d{1,4}))? ?(?:kpl|pcs|[x×-])? ?)?"
    rf"(?:(?P<type>[ABCDUY]) ?-? ?)?(?P<letter>[TKSEØ]) ?-? ?(?P<diameter>{_SIZES})(?![\d]|[.,]\d)"
    r"(?:(?: ?-? ?(?P<sign>k/k|c/c|c-c|cc|jako|[kcs@#/]) ?[=-]? ?| ?- ?)(?P<spacing>\d{2,4})"
    r"(?: ?[x×/] ?(?P<other>\d{2,4}))?(?![\d]|[.,]\d))?",
    re.IGNORECASE | re.ASCII,
)
_LENGTH = re.compile(r"\bL ?[=:]? ?(\d{2,5})(?: ?(?:\.\.\.?|-) ?(\d{2,5}))?(?![\d]|[.,]\d)(?: ?mm\b)?", re.I | re.A)
_ALSO_BARS = re.compile(
    r"(?<![\w.,/])\d*(?:T|Ø|φ) ?-? ?\d{1,2}(?!\d) ?[-,]? ?(?:k|c/c|@)|(?<!\w)\d*T\d\d(?!\d)|(?<!\w)(?:k|c/c ?)\d{3}\b"
    r"|\b\d{1,2}[-/]\d{3} ?#|# ?\d{1,2}[-/]\d{3}\b|^L ?= ?\d{3}",
    re.IGNORECASE | re.ASCII,
)
_WIDEST_AFTER_A_DASH = 400
"""T16-150 gives a spacing, but T16-1500 may be a length."""
_CLOSEST = 30
"""A lesser spacing is not in mm."""

_FACES: dict[tuple[Face, ...], tuple[tuple[str, ...], str]] = {
    ("bottom",): (("bottom", "inner", "back"), "alap alapintaan alapinnassa sisäp sisäpintaan sisäpinnassa btm bot"),
    ("top",): (("top", "outer", "front"), "yläp yläpintaan yläpinnassa ulkop ulkopintaan ulkopinnassa"),
    FACES: (("both",), "molp"),
}
_ROLES: dict[Role, str] = {
    "additional": "lisä lisät lisäteräkset lisäraudoitus additional",
    "base": "perus pääteräkset pääraudoitus jakoteräkset",
    "jamb": "pieli pieliteräkset",
    "edge": "reunateräkset rengas rengasteräs rengasteräkset",
    "loop": "lenkit u-lenkki u-lenkit reunalenkki reunalenkit u-bar u-bars loops",
    "link": "haat links leikkaushaat",
    "dowel": "kalliotartunnat dowel dowels",
    "starter": "tartunnat starters",
}
_NEUTRAL = "kpl pcs mm + b500b a500hw b500c b500c1"
_MESH = "verkko mesh ristiin"
_AXES = ("x vaaka vaakaan x-suunta hor horizontal", "y pysty pystyyn y-suunta vert vertical")


@dataclass(frozen=True)
class Notation:
    """What a callout says of one kind of bar."""

    text: str
    diameter: int
    letter: str
    """Of the steel, or Ø."""
    count: int | None = None
    """On each face."""
    spacing: tuple[int, ...] = ()
    lengths: tuple[int, int] | None = None
    """The least and the greatest cut length."""
    leg: int | None = None
    """Of an L-shaped bar: the outer length of the leg that lies in this plate."""
    depths: tuple[int, ...] = ()
    """From the face to the bars' centre: one figure, or one for each face. Only `with_depths` reads them."""
    faces: tuple[Face, ...] = ()
    central: bool = False
    both_ways: bool = False
    axis: int | None = None
    bending: str = ""
    """The letter of its bending type."""
    role: Role | None = None
    galvanised: bool = False
    repeated: bool = False
    """In brackets: the bars are counted in another view."""
    rest: str = ""
    """What else it says, and was not understood."""

    @property
    def bars(self) -> int:
        """How many it counts on all its faces together."""
        return (self.count or 1) * max(len(self.faces), 1)


def _plain(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).split())
    return re.sub(r"\bmol(?:\.|emm\w+) ?pin\w+|\b(?:both|each) faces?\b", "mp", text, flags=re.IGNORECASE)


def looks_like_bars(text: str) -> bool:
    """Whether a text would be taken for reinforcement by someone who reads the drawing."""
    text = _plain(text[:5000])
    found = [each for each in _BARS.finditer(text) if each["letter"].upper() == "T" or each["count"] or each["spacing"]]
    return bool(found or _ALSO_BARS.search(text))


def notations(text: str) -> list[Notation]:
    """One for each kind of bar that a text calls out; none if it calls out no bars."""
    plain = _plain(text) if len(text) <= LONGEST else ""
    found = list(_BARS.finditer(plain))
    cuts = [0, *(each.start() for each in found[1:]), len(plain)]
    parts = [
        _notation(text, each, plain[start : each.start()], plain[each.end() : stop])
        for each, start, stop in zip(found, cuts, cuts[1:], strict=False)
    ]
    if len(parts) > 1 and not all(plain[:cut].rstrip().endswith(("+", ",", ";")) for cut in cuts[1:-1]):
        return [replace(parts[0], rest=plain[cuts[1] :])]
    return parts


def with_depths(called: Notation) -> Notation:
    """With "depth 95" or "depth 95/103" understood. Only a reader that places bars by it may call this."""
    if not (found := pattern("short.depth", depth=r"(\d{1,4}(?:/\d{1,4})?)").fullmatch(called.rest)):
        return called
    depths = tuple(map(int, found[found.lastindex or 1].split("/")))
    return replace(called, depths=depths, rest="") if len(depths) in (1, len(called.faces)) else called


def faces_named(text: str) -> tuple[Face, ...]:
    """The faces of a text such as "mp"; none if it says anything else."""
    values, faces, unknown = _words(_plain(text))
    return () if values or unknown else faces


def joined(lines: Sequence[str]) -> str:
    """The lines of one text as one. Each may call out bars of its own."""
    text = ""
    for line in lines:
        text += (" + " if notations(text) and notations(line) else " ") + line
    return text.strip()


def _notation(text: str, found: re.Match[str], before: str, after: str) -> Notation:
    """One kind of bar: `found` has its count, size and spacing, and the rest is in the words round that."""
    spacing = tuple(int(value) for value in (found["spacing"], found["other"]) if value)
    count, bending = int(found["count"]) if found["count"] else None, (found["type"] or "").upper()
    values, faces, unknown = _words(f"{before} {after}")
    rest = [found[0], *unknown] if _unclear(found, spacing) else unknown
    if found["second"]:  # 2+2 is two on each face
        if len(faces) == 1:
            rest.append(found[0])
        faces = FACES
    if found["sign"] == "#":
        values["both_ways"] = True
    if bending == "D" and values.get("role") == "link":  # some call a U-bar a haka too
        values["role"] = "loop"
    return Notation(
        text, int(found["diameter"]), found["letter"].upper(), count, spacing, faces=faces, bending=bending,
        repeated=before.startswith("("), rest=" ".join(rest), **values,
    )  # fmt: skip


def _unclear(found: re.Match[str], spacing: Sequence[int]) -> bool:
    """Whether the figures make no sense: no bars, unequal counts on the faces, or a spacing that may be none."""
    counts = {int(count) for count in (found["count"], found["second"]) if count}
    if 0 in counts or len(counts) > 1:
        return True
    return bool(spacing) and (min(spacing) < _CLOSEST or (not found["sign"] and spacing[0] > _WIDEST_AFTER_A_DASH))


def _words(text: str) -> tuple[dict[str, Any], tuple[Face, ...], list[str]]:
    """The fields of a Notation that the words set, the faces that they name, and the words that are not known."""
    values, faces, unknown = dict[str, Any](), set[Face](), list[str]()
    if length := _LENGTH.search(text):
        values["lengths"] = tuple(sorted((int(length[1]), int(length[2] or length[1]))))
        text = text.replace(length[0], " ", 1)
    if leg := pattern("shelter.leg", length=r"(\d{1,5})[\d.]*").search(text):
        values["leg"] = int(leg[leg.lastindex or 1])
        text = text.replace(leg[0], " ", 1)
    for word in re.findall(r"[#+]|[^\s,;:()#+]+", text.lower()):
        key, value = _meanings().get(word.replace(".", "").strip("-"), ("rest", word))
        if key == "faces":
            faces |= set(value)
        elif key == "rest" or (key and values.setdefault(key, value) != value):
            unknown.append(word)
    return values, tuple(face for face in FACES if face in faces), unknown


@per_style
def _meanings() -> dict[str, tuple[str, Any]]:
    """For each word, the field of a Notation that it sets, and the value."""
    rows: list[tuple[set[str], str, Any]] = [({"", *_NEUTRAL.split()}, "", None)]
    rows.append(({"keskelle", *wordings("short.jamb")}, "central", True))
    rows.append(({"#", *_MESH.split()}, "both_ways", True))
    rows.append(
        (
            {"kuumasinkitty", "kuumasinkityt", "sinkityt", "sink", "zn", *wordings("schedule.galvanised")},
            "galvanised",
            True,
        )
    )
    rows += [(set(words.split()), "axis", axis) for axis, words in enumerate(_AXES)]
    for role in get_args(Role):
        short = wordings(f"short.{role}") if role in ("link", "chair") else ()
        rows.append(({*_ROLES.get(role, "").split(), *wordings(f"roles.{role}"), *short}, "role", role))
    for faces, (keys, more) in _FACES.items():
        named = wordings(*(f"{table}.{key}" for table in ("short", "faces") for key in keys))
        rows.append(({*more.split(), *named}, "faces", faces))
    return {word.replace(".", ""): (key, value) for words, key, value in rows for word in words}
