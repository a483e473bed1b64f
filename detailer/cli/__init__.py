"""The command line, thin over `detailer.api`."""

from detailer.cli.entry import main

__all__ = ["main"]
