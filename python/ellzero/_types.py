"""What the keywords accept. A string is always read as the flag would read it."""

from __future__ import annotations

import datetime
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

import numpy as np
import pandas as pd

Path: TypeAlias = "str | os.PathLike[str]"
Paths: TypeAlias = "Path | Sequence[Path]"
Table: TypeAlias = "pd.DataFrame | pd.Series | np.ndarray[Any, Any] | Mapping[Any, Any] | Path"
Tables: TypeAlias = "Table | Sequence[Table]"
History: TypeAlias = "Tables"

Whole: TypeAlias = "SupportsIndex | str"
Number: TypeAlias = "SupportsFloat | str"
Numbers: TypeAlias = "Number | Iterable[Number | None]"
Duration: TypeAlias = "Number | datetime.timedelta"
Date: TypeAlias = "str | int | datetime.date | np.datetime64 | pd.Period"
Label: TypeAlias = "Hashable"
Labels: TypeAlias = "Label | Iterable[Label]"
Entries: TypeAlias = "Numbers | Mapping[Any, Numbers]"
