"""Frozen data that every other package speaks. N, mm and MPa. Internal."""
