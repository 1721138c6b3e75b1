"""Turns the [project] table of pyproject.toml into the files that installers read."""

import tomllib
from collections.abc import Iterable

from . import ROOT

_PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def headers(fields: Iterable[tuple[str, str]]) -> bytes:
    return "".join(f"{name}: {value}\n" for name, value in fields).encode()


def core(version: str, licences: Iterable[str], dynamic: Iterable[str] = ()) -> bytes:
    """Return a wheel's METADATA or a source archive's PKG-INFO."""
    fields = [
        ("Metadata-Version", "2.4"),
        ("Name", _PROJECT["name"]),
        ("Version", version),
        *(("Dynamic", field) for field in dynamic),
        ("Summary", _PROJECT["description"]),
        ("License-Expression", _PROJECT["license"]),
        *(("License-File", name) for name in licences),
        *(("Classifier", classifier) for classifier in _PROJECT["classifiers"]),
        ("Requires-Python", _PROJECT["requires-python"]),
        *(("Requires-Dist", need) for need in _PROJECT["dependencies"]),
    ]
    for extra, needs in _PROJECT["optional-dependencies"].items():
        fields += [("Provides-Extra", extra), *(("Requires-Dist", f'{need}; extra == "{extra}"') for need in needs)]
    fields.append(("Description-Content-Type", "text/markdown"))
    readme: str = _PROJECT["readme"]
    return headers(fields) + b"\n" + (ROOT / readme).read_bytes()


def entry_points() -> bytes:
    lines = [f"{name} = {function}\n" for name, function in _PROJECT["scripts"].items()]
    return "".join(["[console_scripts]\n", *lines]).encode()
