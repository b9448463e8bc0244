"""Set Hullbooth up from a fresh clone, and run it. Needs only Python itself.

python launch.py [ARGUMENTS]   open the booth, or run any `hullbooth` command
python launch.py shortcut      put a shortcut to the booth on the desktop
python launch.py test          run the tests
python launch.py lint          run ruff, mypy and the import contracts
"""

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from app.system_libraries import missing_packages

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / ("python.exe" if os.name == "nt" else "python"))
OLDEST_PYTHON = (3, 11)
SERVED = (
    "With a 64-bit Python 3.13, Hullbooth installs on Windows, on macOS 14 or later (13 on Intel), "
    "and on Linux with glibc 2.28 or later (2.31 on ARM)."
)
_OFFLINE = re.compile(
    "Retrying \\(|Could not fetch URL|ConnectionError|ProxyError|SSLError|timed out"
)


def run(*command: str, failure: str) -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(failure)


def install_system_packages(packages: list[str]) -> None:
    """Install Debian packages, asking first unless root."""
    if not packages:
        return
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        sys.exit(f"Hullbooth needs what Debian calls {names}. Install your system's equivalents.")
    by_hand = f"Install them with `sudo apt-get install {names}`, then run this again."
    prefix = []
    if os.geteuid() != 0:
        print(f"Hullbooth needs these system packages: {names}")
        if not sys.stdin.isatty() or not shutil.which("sudo"):
            sys.exit(by_hand)
        if input("Install them now with sudo? [y/N] ").strip().lower() not in ("y", "yes"):
            sys.exit(by_hand)
        prefix = ["sudo"]
    apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    # One stale source makes the update fail, and the install may still work.
    subprocess.call([*apt, "update"])
    run(*apt, "install", "-y", *packages, failure=f"The packages did not install. {by_hand}")


def requirements() -> list[str]:
    """One to a line, since an environment marker holds spaces."""
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    return [wanted for line in lines if (wanted := line.partition("#")[0].strip())]


def this_system() -> str:
    release = {"darwin": f"macOS {platform.mac_ver()[0]}", "win32": "Windows"}.get(
        sys.platform, f"{platform.system()} {' '.join(platform.libc_ver())}".strip()
    )
    bits = 64 if sys.maxsize > 2**32 else 32
    return (
        f"{release} on {platform.machine()}, with a {bits}-bit Python {platform.python_version()}"
    )


def missing_wheel(pip_said: str) -> str:
    """The package for which pip found nothing, if that is why it failed."""
    found = re.search(r"(?:No matching distribution found for|Cannot install) ([\w.-]+)", pip_said)
    return found[1] if found else ""


def why_pip_failed(pip_said: str) -> str:
    """Without a network pip finds no distribution either, so that is ruled out first."""
    if "No space left" in pip_said or "Errno 28" in pip_said:
        return "The packages did not install, as the disk is full. They need about 2 GB."
    if _OFFLINE.search(pip_said):
        return "The packages could not be downloaded. Check the network, then run this again."
    if package := missing_wheel(pip_said):
        return (
            f"This system is not supported: there is no ready-made {package} for {this_system()}. "
            f"{SERVED} To try another Python, delete {ENVIRONMENT} first."
        )
    return f"{pip_said}\nThe packages did not install, for the reason that pip gives above."


def install_wheels(packages: list[str]) -> None:
    """Building from source needs compilers and hours, so an older wheel is taken instead."""
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--only-binary=:all:", *packages]
    done = subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    if done.returncode:
        sys.exit(why_pip_failed(done.stderr))


def install_python_packages(development: bool) -> None:
    """Create the environment and fill it, unless it already has these requirements."""
    import tomllib  # Too old a Python must reach the message in `main`.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = requirements()
    if not Path(PYTHON).exists() or not any(SCRIPTS.glob("pip*")):
        if not find_spec("ensurepip") and not sys.platform.startswith("linux"):
            sys.exit("This Python cannot create environments. Install the one from python.org.")
        install_system_packages([] if find_spec("ensurepip") else ["python3-venv"])
        create = (sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT))
        run(*create, failure=f"The environment in {ENVIRONMENT} could not be created.")
    for packages in [wanted, project["optional-dependencies"]["dev"]][: 1 + development]:
        stamp = ENVIRONMENT / f"installed-{hashlib.sha256(str(packages).encode()).hexdigest()[:16]}"
        if not stamp.exists():
            print(
                "Installing Python packages. This happens once, and takes a minute or two.",
                flush=True,
            )
            install_wheels(packages)
            stamp.touch()


def install_models_once() -> None:
    """Hullbooth runs without them, so a failure neither stops it nor slows every later start."""
    stamp = ENVIRONMENT / "models-tried"
    if stamp.exists():
        return
    print("Installing the person network. This happens once.", flush=True)
    command = [PYTHON, str(ROOT / "main.py"), "models", "install"]
    if subprocess.call(command, stderr=subprocess.DEVNULL):
        print(
            "The person network did not install, and Hullbooth goes on without it. "
            "`python3 launch.py models install` tries again, and says what is wrong.",
            flush=True,
        )
    stamp.touch()


def lint() -> None:
    for tool, *arguments in (
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["lint-imports"],
    ):
        run(str(SCRIPTS / tool), *arguments, failure=f"{tool} found problems.")


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Hullbooth needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if sys.maxsize < 2**32:
        sys.exit(f"This system is not supported: it is {this_system()}. {SERVED}")
    command = arguments[0] if arguments else "open"
    if command in ("open", "test", "--stage") or Path(command).exists():
        install_system_packages(missing_packages(x11=command != "test"))
    install_python_packages(development=command in ("test", "lint"))
    if command == "lint":
        lint()
        return 0
    if command == "shortcut":
        return subprocess.call([PYTHON, "-m", "app.jobs.shortcut", sys.executable], cwd=ROOT)
    if command != "models":
        install_models_once()
    if command == "test":
        # Otherwise each worker would compile the same kernels, and film the same takes.
        subprocess.call([PYTHON, "-m", "tools.compile_kernels"], cwd=ROOT)
        workers = ("-n", "2", "--dist", "worksteal")
        return subprocess.call([PYTHON, "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT)
    # Ctrl+C reaches Hullbooth too, which must be left the time to close its files.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([PYTHON, str(ROOT / "main.py"), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
