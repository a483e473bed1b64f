"""Bars against forces and detailing rules, knowing nothing of how they were chosen. Internal."""
