"""Packs the package and a program into a wheel."""

import base64
import csv
import hashlib
import io
import re
import struct
import sysconfig
from pathlib import Path

from . import ROOT, BuildError, archive, metadata, version
from .archive import Entry
from .program import Program

SOURCE = ROOT / "python"
PROGRAM_FOLDER = "ellzero/_bin"

# The program is static, so one wheel serves Linux with either C library.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_{}_0_x86_64",
    "darwin/arm64": "macosx_{}_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def write(folder: Path, program: Program) -> Path:
    """Write the wheel that carries a program. Any target but those of PLATFORM_TAGS must be this machine's."""
    package = [entry for entry in archive.files_in(SOURCE / "ellzero") if not entry.name.startswith(PROGRAM_FOLDER)]
    command = Entry("_ellzero_command.py", (SOURCE / "_ellzero_command.py").read_bytes())
    carried = Entry(f"{PROGRAM_FOLDER}/{program.name}", program.code, executable=True)
    return _pack(folder, program, [command, *package, carried])


def write_editable(folder: Path, program: Program) -> Path:
    """Put the program in the source, and write a wheel that points there."""
    archive.write(SOURCE / PROGRAM_FOLDER / program.name, program.code).chmod(0o755)
    return _pack(folder, program, [Entry("ellzero.pth", f"{SOURCE}\n".encode())])


def _pack(folder: Path, program: Program, contents: list[Entry]) -> Path:
    number, platforms = version.for_python(program.version), _platform_tags(program)
    info = f"ellzero-{number}.dist-info"
    licences = [Entry("LICENSE", (ROOT / "LICENSE").read_bytes()), Entry("THIRD_PARTY_NOTICES.txt", program.notices)]
    form = [("Wheel-Version", "1.0"), ("Generator", "ellzero_build"), ("Root-Is-Purelib", "false")]
    about = [
        Entry("METADATA", metadata.core(number, [licence.name for licence in licences])),
        Entry("WHEEL", metadata.headers(form + [("Tag", f"py3-none-{tag}") for tag in platforms.split(".")])),
        Entry("entry_points.txt", metadata.entry_points()),
        *archive.under("licenses", licences),
    ]
    entries = contents + archive.under(info, about)
    entries.append(_record(f"{info}/RECORD", entries))
    return archive.write_zip(folder / f"ellzero-{number}-py3-none-{platforms}.whl", entries)


def _record(name: str, entries: list[Entry]) -> Entry:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    for entry in entries:
        digest = base64.urlsafe_b64encode(hashlib.sha256(entry.data).digest()).rstrip(b"=").decode()
        rows.writerow([entry.name, f"sha256={digest}", len(entry.data)])
    rows.writerow([name, "", ""])
    return Entry(name, text.getvalue().encode())


def _platform_tags(program: Program) -> str:
    tags = PLATFORM_TAGS.get(program.target) or re.sub(r"\W", "_", sysconfig.get_platform().lower())
    return tags.format(_oldest_macos(program.code)) if program.target.startswith("darwin/") else tags


def _oldest_macos(code: bytes) -> int:
    """Read from a 64-bit Mach-O file the oldest macOS that runs it, which rises with the version of Go."""
    build_version, offset = 0x32, 32  # LC_BUILD_VERSION; the size of the header
    (commands,) = struct.unpack_from("<I", code, 16)
    for _ in range(commands):
        kind, size, _, oldest = struct.unpack_from("<4I", code, offset)
        if kind == build_version:
            return int(oldest >> 16)
        offset += size
    raise BuildError("the program for macOS does not say which versions run it")
