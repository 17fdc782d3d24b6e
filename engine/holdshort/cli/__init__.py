"""The command line. Each module in `commands` adds its own through `register(app)`."""

from holdshort.cli.app import main

__all__ = ["main"]
