"""A whole civil-defence shelter: roof, walls, partitions and floor as one structure."""

from detailer.kinds.shelter.compose import shelter

__all__ = ["shelter"]
