"""The command line, thin over `detailer.api`."""

from detailer.cli.commands import main

__all__ = ["main"]
