"""The wheels and archives of every platform, around a stand-in for the program."""

import base64
import csv
import hashlib
import os
import struct
import subprocess
import sys
import tarfile
import zipfile
from email.parser import BytesParser

import pytest
from packaging import tags
from packaging.metadata import Metadata
from packaging.utils import parse_wheel_filename
from packaging.version import Version

from ellzero_build import ROOT, BuildError, backend, program, release, version, wheel
from ellzero_build.program import Program

# A Mach-O header with two commands, of which the second asks for macOS 13.
MACH_O = struct.pack("<8I", 0xFEEDFACF, 0, 0, 2, 2, 48, 0, 0) + struct.pack(
    "<12I", 0x1B, 24, 0, 0, 0, 0, 0x32, 24, 1, 13 << 16, 13 << 16, 0
)


def stand_in(target):
    return Program(target, "v1.2.3-rc.1", MACH_O, b"notices")


@pytest.mark.parametrize(
    ("target", "runs_on"),
    [
        ("linux/amd64", ["manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"]),
        ("linux/arm64", ["manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"]),
        ("darwin/amd64", ["macosx_13_0_x86_64"]),
        ("darwin/arm64", ["macosx_13_0_arm64"]),
        ("windows/amd64", ["win_amd64"]),
        ("windows/arm64", ["win_arm64"]),
    ],
)
def test_wheel(tmp_path, target, runs_on):
    path = wheel.write(tmp_path, stand_in(target))
    assert list(tmp_path.iterdir()) == [path]
    name, number, _, named = parse_wheel_filename(path.name)
    assert (name, number) == ("ellzero", Version("1.2.3rc1"))
    assert named == {tags.Tag("py3", "none", platform) for platform in runs_on}

    with zipfile.ZipFile(path) as packed:
        files = {name: packed.read(name) for name in packed.namelist()}
        executable = [entry.filename for entry in packed.infolist() if entry.external_attr >> 16 == 0o100755]
    carried = "ellzero/_bin/ellzero" + ".exe" * target.startswith("windows")
    assert executable == [carried] == [name for name, data in files.items() if data == MACH_O]
    assert [name for name in files if "_bin" in name or name.endswith(".pyc")] == [carried]

    info = "ellzero-1.2.3rc1.dist-info"
    assert {name.split("/")[0] for name in files} == {"ellzero", "_ellzero_command.py", info}
    assert set(BytesParser().parsebytes(files[f"{info}/WHEEL"]).get_all("Tag")) == {str(tag) for tag in named}
    about = Metadata.from_email(files[f"{info}/METADATA"], validate=True)
    assert about.version == number
    assert [need.name for need in about.requires_dist if not need.marker] == ["numpy", "pandas"]
    assert [files[f"{info}/licenses/{name}"][:7] for name in about.license_files] == [b"MIT Lic", b"notices"]

    *rows, last = csv.reader(files.pop(f"{info}/RECORD").decode().splitlines())
    assert last == [f"{info}/RECORD", "", ""]
    assert {
        name: (base64.urlsafe_b64decode(digest.removeprefix("sha256=") + "="), int(size)) for name, digest, size in rows
    } == {name: (hashlib.sha256(data).digest(), len(data)) for name, data in files.items()}


def test_an_emulated_python_on_windows_gets_a_wheel_that_it_accepts(monkeypatch):
    monkeypatch.setattr(program, "go", lambda *_: "windows arm64")
    monkeypatch.setattr("platform.machine", lambda: "ARM64")
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-amd64")
    assert program.host() == "windows/amd64"


def test_release_archives(tmp_path):
    with tarfile.open(release.write_archive(tmp_path, stand_in("linux/arm64"))) as packed:
        assert packed.getmember("ellzero_1.2.3-rc.1_linux_arm64/ellzero").mode == 0o755
        unix = {name.split("/", 1)[1] for name in packed.getnames()}
    with zipfile.ZipFile(release.write_archive(tmp_path, stand_in("windows/amd64"))) as packed:
        windows = {name.removeprefix("ellzero_1.2.3-rc.1_windows_amd64/") for name in packed.namelist()}
    assert unix ^ windows == {"ellzero", "ellzero.exe"}
    assert unix > {"LICENSE", "README.md", "THIRD_PARTY_NOTICES.txt", "docs/install.md"}


@pytest.mark.parametrize(
    ("given", "want"),
    [
        ("v1.0.0", "1.0.0"),
        ("v1.1.0-rc.1", "1.1.0rc1"),
        ("v1.1.0-RC2", "1.1.0rc2"),
        ("v1.1.0-alpha", "1.1.0a0"),
        ("v01.1.0-beta.03.x", "1.1.0b3+x"),
        ("v1.1.0-nightly--07", "1.1.0.dev0+nightly.7"),
        ("v1.1.0-develop", "1.1.0.dev0+develop"),
        ("v0.0.0-dev.20260102030405.g0123abc.dirty", "0.0.0.dev20260102030405+g0123abc.dirty"),
    ],
)
def test_versions_are_in_normal_form(given, want):
    assert version.for_python(given) == want == str(Version(want))


@pytest.mark.parametrize("given", ["", "1.0.0", "v1.0", "v1.0.0 -X"])
def test_bad_versions(given):
    with pytest.raises(BuildError, match="is no version"):
        version.for_python(given)


def test_versions_follow_the_history(tmp_path, monkeypatch):
    def git(*args):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"]
        subprocess.run(["git", *identity, *args], cwd=tmp_path, check=True, capture_output=True)

    def now():
        return Version(version.for_python(version.of_source()))

    monkeypatch.setattr(version, "ROOT", tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    seen = [now()]
    git("init")
    (tmp_path / "file").write_text("one")
    git("add", "file")
    git("commit", "-m", "First")
    seen.append(now())
    git("tag", "-a", "-m", "Release", "v1.4.0")
    seen.append(now())
    (tmp_path / "file").write_text("two")
    changed = now()
    git("commit", "-am", "Second")
    seen.append(now())

    assert seen == sorted(set(seen))
    assert seen[2] == Version("1.4.0") < changed
    assert changed.local.endswith(".dirty")
    assert seen[3].is_devrelease
    assert seen[3] < Version("1.4.1")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="only a clone makes a source archive")
def test_source_archive_keeps_its_version(tmp_path, monkeypatch):
    want = version.of_source()
    name = backend.build_sdist(str(tmp_path))
    with tarfile.open(tmp_path / name) as packed:
        packed.extractall(tmp_path, filter="data")
    source = tmp_path / name.removesuffix(".tar.gz")
    monkeypatch.setattr(version, "ROOT", source)
    assert version.of_source() == want
    assert str(Metadata.from_email((source / "PKG-INFO").read_bytes()).version) == version.for_python(want)
    assert os.access(source / "tools/wheel", os.X_OK)
    assert (source / "cmd/ellzero/main.go").is_file()


def test_without_go(tmp_path):
    command = [sys.executable, ROOT / "tools/wheel", tmp_path / "out"]
    done = subprocess.run(
        command, env=os.environ | {"PATH": str(tmp_path)}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    assert "no go on the PATH" in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("args", "message"), [(["1.0"], "give a version"), (["v1.0.0", "linux/z80"], "linux/z80 is no platform of Go")]
)
def test_release_refuses(tmp_path, args, message):
    command = [sys.executable, ROOT / "tools/release", *args]
    done = subprocess.run(
        command, env=os.environ | {"DIST": str(tmp_path)}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 2
    assert message in done.stderr
    assert not list(tmp_path.iterdir())
