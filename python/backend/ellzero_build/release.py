"""Makes a release: for each platform an archive and a wheel of the same program, and their checksums."""

import hashlib
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import ROOT, archive, program, wheel
from .archive import Entry
from .program import Program


def make(folder: Path, version: str, targets: Sequence[str]) -> str:
    """Write the files to a folder once all are built, and return their checksums."""
    with tempfile.TemporaryDirectory() as temporary:
        stage = Path(temporary)
        for target in targets:
            print(target, file=sys.stderr)
            built = program.build(target, version)
            write_archive(stage, built)
            if target in wheel.PLATFORM_TAGS:
                wheel.write(stage, built)
        sums = "".join(f"{hashlib.sha256(p.read_bytes()).hexdigest()}  {p.name}\n" for p in sorted(stage.iterdir()))
        archive.write(stage / f"ellzero_{version[1:]}_checksums.txt", sums.encode())
        folder.mkdir(parents=True, exist_ok=True)
        for path in sorted(stage.iterdir()):
            shutil.move(path, folder / path.name)
    return sums


def write_archive(folder: Path, built: Program) -> Path:
    name = f"ellzero_{built.version[1:]}_{built.target.replace('/', '_')}"
    entries = [
        Entry(built.name, built.code, executable=True),
        Entry("THIRD_PARTY_NOTICES.txt", built.notices),
        *(Entry(page, (ROOT / page).read_bytes()) for page in ("LICENSE", "README.md")),
        *archive.files_in(ROOT / "docs"),
    ]
    if built.target.startswith("windows/"):
        return archive.write_zip(folder / f"{name}.zip", archive.under(name, entries))
    return archive.write_tar(folder / f"{name}.tar.gz", archive.under(name, entries))
