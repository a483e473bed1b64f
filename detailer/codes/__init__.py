"""Clauses as pure functions. N, mm and MPa; national values are data. Internal."""
