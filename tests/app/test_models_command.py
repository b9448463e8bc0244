"""Installing the person network, with small stand-ins for the models and for pip."""

import hashlib
import shutil
import subprocess
import sys
import zipfile
from itertools import product
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import launch
from app.cli import main
from app.folders import models_folder
from app.jobs import doctor
from capture.person_network import models as model_files
from capture.person_network import sources
from capture.person_network.models import DETECTOR, LANDMARKER, runtime_has_wheel, why_unavailable

FILES = {DETECTOR: b"detector" * 99, LANDMARKER: b"landmarker" * 99}


def write_wheel(path, files=FILES, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in {"other.py": b"", **files}.items():
            archive.writestr(f"mediapipe/modules/pose/{name}", content)
    return path


def write_files(folder, files=FILES):
    folder.mkdir(parents=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder


def installed():
    return {path.name: path.read_bytes() for path in models_folder().glob("*")}


class Pip:
    def __init__(self, wheel):
        self.wheel, self.failure, self.calls = wheel, "", []

    def run(self, words, **_):
        self.calls.append(words)
        if not self.failure:
            shutil.copy(self.wheel, words[words.index("--dest") + 1])
        return subprocess.CompletedProcess(words, int(bool(self.failure)), "", self.failure)


@pytest.fixture
def pip(monkeypatch, tmp_path):
    pip = Pip(write_wheel(tmp_path / "mediapipe-0.10.14-any.whl"))
    for name, content in FILES.items():
        monkeypatch.setitem(model_files.SHA256, name, hashlib.sha256(content).hexdigest())
    monkeypatch.setattr(sources, "WHEEL_SHA256", hashlib.sha256(pip.wheel.read_bytes()).hexdigest())
    monkeypatch.setattr(sources.subprocess, "run", pip.run)
    for module in (sources, model_files):
        monkeypatch.setattr(module, "find_spec", lambda name: True)
    monkeypatch.setattr(model_files, "import_module", lambda name: None)
    return pip


@pytest.fixture
def install(pip, capsys):
    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["models", "install", *map(str, words)])
        return stop.value.code, capsys.readouterr().err

    return run


def test_it_downloads_once_keeps_two_files_and_mends_a_damaged_one(install, pip):
    assert "is not installed" in why_unavailable(models_folder())
    assert install()[0] == 0 and installed() == FILES and why_unavailable(models_folder()) == ""
    assert {"--no-deps", "mediapipe==0.10.14"} <= set(pip.calls[0])
    status, said = install()
    assert status == 0 and "Already installed" in said and len(pip.calls) == 1
    (models_folder() / LANDMARKER).write_bytes(b"land")
    assert f"{LANDMARKER} is damaged" in why_unavailable(models_folder())
    assert install()[0] == 0 and installed() == FILES


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("WARNING: Retrying (Retry(total=0))\nERROR: No matching distribution", "be reached"),
        ("WARNING: Retrying (CERTIFICATE_VERIFY_FAILED)\nERROR: No matching", "not trusted"),
        ("ERROR: No matching distribution found", "No matching distribution"),
    ],
)
def test_a_failed_download_gives_its_cause(install, pip, failure, words):
    pip.failure = failure
    status, said = install()
    assert status == 2 and words in said and "--from" in said and installed() == {}


def test_another_wheel_from_the_index_is_refused(install, pip):
    write_wheel(pip.wheel, FILES | {"extra.py": b""})
    status, said = install()
    assert status == 2 and "SHA-256" in said and installed() == {}


def test_with_no_pip_it_says_what_to_do(install, monkeypatch):
    monkeypatch.setattr(sources, "find_spec", lambda name: None)
    status, said = install()
    assert status == 2 and "ensurepip" in said and "--from" in said


@pytest.mark.parametrize("kind", ["wheel", "folder of a wheel", "deep folder"])
def test_it_installs_from_a_wheel_or_a_folder(install, pip, tmp_path, kind):
    source = write_files(tmp_path / "USB 撮影", {DETECTOR: b"another release"})
    if kind == "deep folder":
        write_files(source / "a/b/c/d", {name.upper(): data for name, data in FILES.items()})
    else:
        wheel = write_wheel(source / "mediapipe-0.10.14-win_amd64.whl", FILES | {"a.dll": b""})
        source = wheel if kind == "wheel" else source
    assert install("--from", source)[0] == 0 and installed() == FILES and pip.calls == []


BAD_SOURCES = {
    "is missing": lambda path: None,
    "is not a wheel": lambda path: path.write_bytes(b"<html>"),
    "or is damaged": lambda path: path.write_bytes(write_wheel(path).read_bytes()[:-40]),
    "not a wheel, or": lambda path: write_wheel(path, method=zipfile.ZIP_BZIP2),
    f"does not hold {LANDMARKER}.": lambda path: write_wheel(path, {DETECTOR: FILES[DETECTOR]}),
    f"does not hold {LANDMARKER},": lambda path: write_files(path, {DETECTOR: FILES[DETECTOR]}),
    "another release": lambda path: write_wheel(path, FILES | {LANDMARKER: b"newer"}),
    "SHA-256 differs": lambda path: write_files(path, FILES | {LANDMARKER: b"newer"}),
    "larger than 16 MB": lambda path: write_wheel(path, FILES | {LANDMARKER: bytes(17 << 20)}),
}


@pytest.mark.parametrize("words", BAD_SOURCES)
def test_a_bad_source_is_named_and_nothing_is_written_or_lost(install, tmp_path, words):
    BAD_SOURCES[words](source := tmp_path / "source.whl")
    for before in ({}, FILES):
        status, said = install("--from", source)
        assert status == 2 and words in said and str(source) in said and installed() == before
        install()


def test_a_runtime_that_cannot_be_loaded_gets_a_notice_and_no_crash(install, monkeypatch):
    def lacks_a_library(name):
        raise ImportError("DLL load failed")

    assert install()[0] == 0
    monkeypatch.setattr(model_files, "import_module", lacks_a_library)
    monkeypatch.setattr(model_files, "sys", SimpleNamespace(platform="win32"))
    assert "Visual C++" in why_unavailable(models_folder())


def test_a_missing_runtime_is_told_from_one_that_does_not_exist(install, monkeypatch):
    monkeypatch.setattr(model_files, "find_spec", lambda name: None)
    monkeypatch.setattr(model_files, "runtime_has_wheel", lambda *_: True)
    status, said = install()
    assert status == 0 and "pip install ai-edge-litert" in said and "clothes" in said
    monkeypatch.setattr(model_files, "runtime_has_wheel", lambda *_: False)
    assert "no runtime for this computer" in why_unavailable(models_folder())


def test_the_runtime_is_required_just_where_it_has_a_wheel():
    (marker,) = (Requirement(line).marker for line in launch.requirements() if "litert" in line)
    machines = ("x86_64", "aarch64", "arm64", "AMD64", "ARM64", "armv7l")
    for system, machine, minor in product(("linux", "darwin", "win32"), machines, (11, 14, 15)):
        here = {"sys_platform": system, "platform_machine": machine, "python_version": f"3.{minor}"}
        assert marker.evaluate(here) == runtime_has_wheel(system, machine, (3, minor))
    assert not runtime_has_wheel("darwin", "x86_64", (3, 12))


def test_the_doctor_only_notes_an_absent_network():
    check = doctor.person_network()
    assert (check.passed, check.required) == (False, False)


def test_the_real_models_are_found_without_loading_the_runtime(with_models, monkeypatch):
    monkeypatch.delitem(sys.modules, "ai_edge_litert", raising=False)
    assert with_models == models_folder() and doctor.person_network().passed
    assert "ai_edge_litert" not in sys.modules
