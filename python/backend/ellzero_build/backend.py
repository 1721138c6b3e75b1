"""The hooks of PEP 517 and PEP 660, which pip calls to install from source."""

import os
from pathlib import Path

from . import ROOT, BuildError, archive, metadata, program, version, wheel
from .archive import Entry


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return wheel.write(Path(wheel_directory), program.build(program.host(), version.of_source())).name


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    return wheel.write_editable(Path(wheel_directory), program.build(program.host(), version.of_source())).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    paths = {name: ROOT / name for name in version.git("ls-files", "-z").split("\0") if (ROOT / name).is_file()}
    if not paths:
        raise BuildError("a source archive holds the files that git tracks: make it in a clone, with git on the PATH")
    stamp = version.of_source()
    number = version.for_python(stamp)
    entries = [Entry(name, path.read_bytes(), os.access(path, os.X_OK)) for name, path in paths.items()]
    about = metadata.core(number, ["LICENSE"], dynamic=["License-File"])  # a wheel adds the program's notices
    entries += [Entry(version.STAMP, f"{stamp}\n".encode()), Entry("PKG-INFO", about)]
    name = f"ellzero-{number}"
    return archive.write_tar(Path(sdist_directory, f"{name}.tar.gz"), archive.under(name, entries)).name
