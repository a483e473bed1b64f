"""Reads drawings back into bars, and gives those to the checker that `build` uses. Internal."""

from detailer.readback.inspecting import inspect

__all__ = ["inspect"]
