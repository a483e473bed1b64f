"""Reads a view in which every bar has a line or a dot of its own: a precast wall's elevation, or a floor's tie plan."""
