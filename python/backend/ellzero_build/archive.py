"""Writes archives whose bytes depend only on their contents, and never leaves half of one."""

import gzip
import io
import stat
import tarfile
import zipfile
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

_DATE = datetime(2020, 1, 1, tzinfo=UTC)
_UNIX = 3  # the zip format's code for the system whose modes an entry has


class Entry(NamedTuple):
    name: str
    data: bytes
    executable: bool = False

    @property
    def mode(self) -> int:
        return 0o755 if self.executable else 0o644


def files_in(folder: Path) -> list[Entry]:
    """Return the files below a folder, named from its parent, without hidden files and Python's caches."""
    names = (path.relative_to(folder.parent) for path in sorted(folder.rglob("*")) if path.is_file())
    return [
        Entry(name.as_posix(), (folder.parent / name).read_bytes())
        for name in names
        if not any(part.startswith(".") or part == "__pycache__" for part in name.parts)
    ]


def under(folder: str, entries: Iterable[Entry]) -> list[Entry]:
    return [entry._replace(name=f"{folder}/{entry.name}") for entry in entries]


def write_zip(path: Path, entries: Iterable[Entry]) -> Path:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for entry in entries:
            info = zipfile.ZipInfo(entry.name, _DATE.timetuple()[:6])
            info.create_system, info.external_attr = _UNIX, (stat.S_IFREG | entry.mode) << 16
            archive.writestr(info, entry.data, zipfile.ZIP_DEFLATED)
    return write(path, packed.getvalue())


def write_tar(path: Path, entries: Iterable[Entry]) -> Path:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for entry in entries:
            info = tarfile.TarInfo(entry.name)
            info.size, info.mode, info.mtime = len(entry.data), entry.mode, int(_DATE.timestamp())
            archive.addfile(info, io.BytesIO(entry.data))
    return write(path, gzip.compress(packed.getvalue(), compresslevel=6, mtime=0))


def write(path: Path, data: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(data)
        return partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
