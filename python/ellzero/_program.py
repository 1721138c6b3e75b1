"""Where the ellzero program is."""

from __future__ import annotations

import os
import sys
from pathlib import Path

_BUNDLED = Path(__file__).with_name("_bin") / ("ellzero.exe" if sys.platform == "win32" else "ellzero")


def program() -> str:
    """Return the path of the wheel's own program, or of the one in ELLZERO_PROGRAM."""
    return os.environ.get("ELLZERO_PROGRAM") or str(_BUNDLED)
