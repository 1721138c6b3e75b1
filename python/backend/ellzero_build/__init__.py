"""Builds the Go program and packs it into wheels and archives, with the standard library alone."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]

# pip runs the backend before it reads requires-python.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"ellzero needs Python 3.11 or later, and this is {sys.version.split()[0]}")


class BuildError(SystemExit):
    """Ends a build with its message and no traceback."""
