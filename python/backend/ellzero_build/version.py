"""Versions. The program has Go's spelling of one, and the package that of PEP 440."""

import re
import shutil
import subprocess
from datetime import UTC, datetime

from . import ROOT, BuildError

RELEASE = re.compile(r"v(\d+)\.(\d+)\.(\d+)(?:-([0-9A-Za-z.-]+))?")

# A source archive has no history, so it carries its version in this file.
STAMP = "VERSION"


def git(*args: str) -> str:
    """Return what git prints in this clone, or nothing if it fails or this is no clone."""
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        return ""
    done = subprocess.run(["git", *args], cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    return done.stdout.strip() if done.returncode == 0 else ""


def of_source() -> str:
    """Return the tag of a release if the source is exactly that, and else a version that sorts by commit time."""
    if (ROOT / STAMP).is_file():
        return (ROOT / STAMP).read_text(encoding="utf-8").strip()
    commit = git("log", "-1", "--no-show-signature", "--format=%ct %H")
    if not commit:
        return "v0.0.0-unknown"
    seconds, digest = commit.split()
    changed = bool(git("status", "--porcelain", "--untracked-files=no"))
    base = "v0.0.0"
    if tag := RELEASE.fullmatch(git("describe", "--tags", "--abbrev=0", "--match=v[0-9]*")):
        if not changed and git("rev-list", "-1", tag[0]) == digest:
            return tag[0]
        base = f"v{tag[1]}.{tag[2]}.{int(tag[3]) + (tag[4] is None)}"
    time = datetime.fromtimestamp(int(seconds), UTC)
    return f"{base}-dev.{time:%Y%m%d%H%M%S}.g{digest[:12]}" + ".dirty" * changed


def for_python(version: str) -> str:
    """Spell a version as PEP 440 does. What it has no word for goes in the local part of a development release."""
    parts = RELEASE.fullmatch(version)
    if not parts:
        raise BuildError(f"{version!r} is no version: give one such as v1.0.0 or v1.1.0-rc.1")
    number = ".".join(str(int(n)) for n in parts.groups()[:3])
    if parts[4] is None:
        return number
    stage, serial, rest = ".dev", 0, parts[4].lower()
    if named := re.fullmatch(r"(alpha|beta|rc|dev)[.-]?(\d*)(?:[.-](.*))?", rest):
        stage = {"alpha": "a", "beta": "b", "rc": "rc", "dev": ".dev"}[named[1]]
        serial, rest = int(named[2] or 0), named[3] or ""
    local = ".".join(str(int(word)) if word.isdigit() else word for word in re.findall(r"[a-z0-9]+", rest))
    return f"{number}{stage}{serial}" + (f"+{local}" if local else "")
