"""Reads a shelter, and turns its plan into plates."""

from detailer.inputs.shelter.reader import read_shelter

__all__ = ["read_shelter"]
