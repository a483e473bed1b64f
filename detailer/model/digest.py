"""A fingerprint of an element's input, by which a drawing knows the project that it was made from."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import PurePath

import numpy as np
import shapely

_DECIMALS = 6
"""Sines and roots differ in their last bits between machines."""


def digest_of(spec: object) -> str:
    """Of a spec, or a part of one, as read: comments, the order of keys and the files' places do not count.

    Nor does a field at its default or with `compare=False`, so a new option leaves earlier digests as they were.
    """
    return hashlib.sha256(b"\0".join(_tokens(spec))).hexdigest()[:32]


def _tokens(value: object) -> Iterator[bytes]:
    if isinstance(value, Enum):
        yield value.name.encode()
    elif isinstance(value, str | None):
        yield ascii(value).encode()
    elif isinstance(value, int | float | np.number | np.bool_):
        yield repr(round(float(value), _DECIMALS) + 0.0).encode()
    elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield repr(value.shape).encode() + (value.astype(float).round(_DECIMALS) + 0.0).astype("<f8").tobytes()
    elif isinstance(value, shapely.Geometry):
        yield from _tokens(shapely.get_coordinates(shapely.normalize(value)))
    elif not isinstance(value, PurePath):
        yield from (b"(", *_parts(value), b")")


def _parts(value: object) -> list[bytes]:
    if isinstance(value, tuple | list | np.ndarray):
        return [token for item in value for token in _tokens(item)]
    if isinstance(value, Mapping | set | frozenset):
        return sorted(b"\0".join(_tokens(item)) for item in (value.items() if isinstance(value, Mapping) else value))
    if not is_dataclass(value):
        raise TypeError(f"A spec cannot hold a {type(value).__name__}.")
    given = {}
    for field in fields(value):
        own = getattr(value, field.name)
        default = field.default_factory() if callable(field.default_factory) else field.default
        if field.compare and not (type(own) is type(default) and own == default):
            given[field.name] = own
    return _parts(given)
