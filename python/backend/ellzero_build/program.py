"""Compiles the Go program."""

import os
import platform
import re
import shutil
import subprocess
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

from . import ROOT, BuildError

_MAIN = "./cmd/ellzero"
_PORTABLE = {"CGO_ENABLED": "0", "GOAMD64": "v1", "GOARM64": "v8.0"}
_LICENCE = re.compile(r"(licen[cs]e|copying|notice).*|patents", re.IGNORECASE)


@dataclass(frozen=True)
class Program:
    target: str  # as Go names it, such as linux/arm64
    version: str
    code: bytes
    notices: bytes  # the licences of what is linked in

    @property
    def name(self) -> str:
        return "ellzero.exe" if self.target.startswith("windows/") else "ellzero"


def go(*args: str, target: str = "") -> str:
    """Return what the go command prints, for a static program that runs on every processor of the target."""
    command = shutil.which("go")
    if not command:
        raise BuildError(
            "building ellzero from source needs Go 1.26 or later, and there is no go on the PATH: "
            "install Go, or install a wheel of ellzero, which needs none"
        )
    system, _, processor = target.partition("/")
    settings = {"GOOS": system, "GOARCH": processor, "GOWORK": "off"} | _PORTABLE
    done = subprocess.run(
        [command, *args], cwd=ROOT, env=os.environ | settings, stdout=subprocess.PIPE, encoding="utf-8", check=False
    )
    if done.returncode != 0:
        raise BuildError(f"go {args[0]} failed, for the reason above")
    return done.stdout.strip()


def host() -> str:
    """Return the target of this Python, which under emulation may not be that of Go."""
    system, processor = go("env", "GOHOSTOS", "GOHOSTARCH").split()
    known = {"x86_64": "amd64", "amd64": "amd64", "aarch64": "arm64", "arm64": "arm64"}
    # On Windows, platform names the processor itself and not the one that is emulated.
    machine = sysconfig.get_platform().removeprefix("win-") if system == "windows" else platform.machine()
    return f"{system}/{known.get(machine.lower(), processor)}"


def build(target: str, version: str) -> Program:
    flags = f"-s -w -X {go('list', '-m')}/internal/app/cli.release={version}"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program")
        go("build", "-trimpath", "-ldflags", flags, "-o", str(path), _MAIN, target=target)
        return Program(target, version, path.read_bytes(), _notices(target))


def _notices(target: str) -> bytes:
    each = "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}"
    modules = sorted(set(go("list", "-deps", "-f", each, _MAIN, target=target).splitlines()))
    sections = [("Go", _licence_of_go())]
    for line in modules:
        module, folder = line.split(" ", 1)
        sections.append((module, _licences(Path(folder))))
    for module, text in sections:
        if not text:
            raise BuildError(f"{module} has no licence file, and the program may not be passed on without it")
    return b"".join(b"==== %s\n\n%s\n\n" % (module.encode(), text) for module, text in sections)


def _licence_of_go() -> bytes:
    # Some packagers move Go's licence out of its root. golang.org/x/sys, by the same authors, has the same text.
    own = _licences(Path(go("env", "GOROOT")))
    return own or _licences(Path(go("list", "-m", "-f", "{{.Dir}}", "golang.org/x/sys")))


def _licences(folder: Path) -> bytes:
    paths = [path for path in sorted(folder.iterdir()) if path.is_file() and _LICENCE.fullmatch(path.name)]
    return b"\n\n".join(path.read_bytes().strip() for path in paths)
