"""Ask pip's resolver which systems and Pythons get every requirement as a wheel.

python -m tools.systems [--match TEXT]

It installs nothing, but pip may download each wheel that it considers.
"""

import json
import subprocess
import sys
import tempfile

import typer
from packaging.requirements import Requirement

import launch

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
_SHOWN = ("av", "numba", "opencv-python-headless", "pyside6-essentials")


def _linux(glibc: int, machine: str) -> tuple[str, str, list[str]]:
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(glibc, 16, -1)]
    return "linux", machine, [*tags, f"manylinux2014_{machine}"]


# Each system's `sys_platform`, `platform_machine` and wheel tags. pip adds older macOS tags itself.
SYSTEMS = {
    "Windows x64": ("win32", "AMD64", ["win_amd64"]),
    "Windows ARM": ("win32", "ARM64", ["win_arm64"]),
    **{f"macOS {n} Apple": ("darwin", "arm64", [f"macosx_{n}_0_arm64"]) for n in (13, 14)},
    **{f"macOS {n} Intel": ("darwin", "x86_64", [f"macosx_{n}_0_x86_64"]) for n in (13, 14)},
    "Linux x64, glibc 2.28": _linux(28, "x86_64"),
    "Linux ARM, glibc 2.31": _linux(31, "aarch64"),
}


def resolve(system: str, python: str) -> str:
    """pip would read the markers for this computer, so they are read here."""
    platform, machine, tags = SYSTEMS[system]
    facts = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    wanted = [
        f"{each.name}{each.specifier}"
        for each in map(Requirement, launch.requirements())
        if each.marker is None or each.marker.evaluate(facts)
    ]
    with tempfile.TemporaryDirectory() as target:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed"]
        command += ["--quiet", "--report=-", "--only-binary=:all:", f"--target={target}"]
        command += [f"--python-version={python}", *(f"--platform={tag}" for tag in tags), *wanted]
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        return f"no ({launch.missing_wheel(done.stderr) or done.stderr.strip().splitlines()[-1]})"
    chosen = [each["metadata"] for each in json.loads(done.stdout)["install"]]
    shown = [each for each in chosen if each["name"].lower().replace("_", "-") in _SHOWN]
    return "yes: " + ", ".join(sorted(f"{each['name']} {each['version']}" for each in shown))


def main(match: str = "") -> None:
    for system in (name for name in SYSTEMS if match in name):
        for python in PYTHONS:
            print(f"{system}, Python {python}: {resolve(system, python)}", flush=True)


if __name__ == "__main__":
    typer.run(main)
