"""The text of an IFC file (ISO 10303-21), and the entities that its parts share."""

import hashlib
import re
import uuid
from collections.abc import Iterable, Mapping
from functools import cache

_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_LONGEST_LABEL = 255
_NOT_ASCII = re.compile(r"[^ -~]")


def _escaped(found: re.Match[str]) -> str:
    code = ord(found[0])
    if code < 32:
        return " "
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


@cache
def text(value: str) -> str:
    """A label. An empty one is left unset."""
    plain = value[:_LONGEST_LABEL].replace("\\", "\\\\").replace("'", "''")
    return f"'{_NOT_ASCII.sub(_escaped, plain)}'" if value else "$"


def real(value: float, decimals: int = 3) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0")


def listed(items: Iterable[str]) -> str:
    return f"({','.join(items)})"


def reals(values: Iterable[float], decimals: int = 3) -> str:
    return listed(real(value, decimals) for value in values)


class StepFile:
    """Attributes are given as the file has them; an entity is known by its reference, such as #12."""

    def __init__(self, project: str) -> None:
        self._project = project
        self._lines: list[str] = []
        self._shared: dict[str, str] = {}
        self.origin = self.axes((0, 0, 0))
        self.model = self.add("GeometricRepresentationContext", "$,'Model',3,0.001", self.origin, "$")
        self.body = self.add(
            "GeometricRepresentationSubContext", "'Body','Model',*,*,*,*", self.model, "$,.MODEL_VIEW.,$"
        )

    def add(self, kind: str, *attributes: str) -> str:
        reference = f"#{len(self._lines) + 1}"
        self._lines.append(f"{reference}=IFC{kind.upper()}({','.join(attributes)});")
        return reference

    def shared(self, kind: str, *attributes: str) -> str:
        """Written once, however often it is asked for."""
        key = ",".join((kind, *attributes))
        if key not in self._shared:
            self._shared[key] = self.add(kind, *attributes)
        return self._shared[key]

    def rooted(self, kind: str, key: str, *attributes: str) -> str:
        """The attributes start at its name. Its GlobalId follows from `key`, and so is the same in every build."""
        digest = hashlib.sha256(f"{self._project}\n{kind}\n{key}".encode()).digest()
        number = uuid.UUID(bytes=digest[:16], version=4).int
        identity = "".join([_DIGITS[number >> shift & 63] for shift in range(126, -1, -6)])
        return self.add(kind, f"'{identity}',$", *attributes)

    def direction(self, vector: Iterable[float]) -> str:
        return self.shared("Direction", reals(vector, 9))

    def axes(self, origin: Iterable[float], z: Iterable[float] = (0, 0, 1), x: Iterable[float] = (1, 0, 0)) -> str:
        point = self.shared("CartesianPoint", reals(origin))
        return self.shared("Axis2Placement3D", point, self.direction(z), self.direction(x))

    def placement(self, parent: str, axes: str = "") -> str:
        return self.add("LocalPlacement", parent, axes or self.origin)

    def representation(self, kind: str, items: Iterable[str]) -> str:
        return self.add("ShapeRepresentation", self.body, f"'Body','{kind}'", listed(items))

    def shape(self, kind: str, items: Iterable[str]) -> str:
        return self.add("ProductDefinitionShape", "$,$", listed([self.representation(kind, items)]))

    def properties(self, key: str, values: Mapping[str, str]) -> str:
        """Values are typed, as in IFCLABEL('12')."""
        each = (self.shared("PropertySingleValue", text(name), "$", value, "$") for name, value in values.items())
        return self.rooted("PropertySet", key, "'detailer',$", listed(each))

    def file(self, name: str, program: str) -> bytes:
        """It has no time of writing, so that the same input gives the same bytes."""
        head = (
            "ISO-10303-21;",
            "HEADER;",
            "FILE_DESCRIPTION(('ViewDefinition [DesignTransferView_V1.0]'),'2;1');",
            f"FILE_NAME({text(name)},'1970-01-01T00:00:00',(''),(''),{text(program)},{text(program)},'');",
            "FILE_SCHEMA(('IFC4'));",
            "ENDSEC;",
            "DATA;",
        )
        return "\n".join((*head, *self._lines, "ENDSEC;", "END-ISO-10303-21;\n")).encode("ascii")
