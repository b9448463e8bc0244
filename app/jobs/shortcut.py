"""A shortcut on the desktop that runs `launch.py`, which starts this with its own Python's path."""

import shlex
import sys
from importlib import import_module
from pathlib import Path

import platformdirs

from foundation.errors import InputError, explain
from foundation.files import write_text

ROOT = Path(__file__).resolve().parents[2]


def add_shortcut(desktop: Path, python: str, root: Path = ROOT, system: str = sys.platform) -> Path:
    """It opens a terminal too, in which the launcher shows its progress and any failure."""
    if not desktop.is_dir():
        raise InputError(f"There is no desktop folder at {desktop}, so no shortcut was added.")
    command = [python, str(root / "launch.py")]
    if system == "win32":
        _write_link(path := desktop / "Hullbooth.lnk", command, root)
        return path
    if system == "darwin":
        path, text = desktop / "Hullbooth.command", f"#!/bin/sh\nexec {shlex.join(command)}\n"
    else:
        path, text = desktop / "Hullbooth.desktop", _desktop_entry(command, root)
    write_text(path, text)
    path.chmod(0o755)
    return path


def _desktop_entry(command: list[str], root: Path) -> str:
    """A word of `Exec` is escaped once as a quoted word, and once more as a value."""
    in_quotes = str.maketrans({"%": "%%", **{sign: "\\" + sign for sign in '"`$\\'}})
    in_value = str.maketrans({"\\": "\\\\", "\n": "\\n"})
    entries = {
        "Type": "Application",
        "Name": "Hullbooth",
        "Exec": " ".join(f'"{word.translate(in_quotes)}"' for word in command),
        "Icon": str(root / "app/ui/widgets/icon.svg"),
        "Terminal": "true",
    }
    lines = (f"{key}={value.translate(in_value)}\n" for key, value in entries.items())
    return "[Desktop Entry]\n" + "".join(lines)


def _write_link(path: Path, command: list[str], root: Path) -> None:
    com, links, files = map(import_module, ("comtypes", "comtypes.shelllink", "comtypes.persist"))
    link = com.CoCreateInstance(links.ShellLink._reg_clsid_, links.IShellLinkW)
    link.SetPath(command[0])
    link.SetArguments(f'"{command[1]}"')
    link.SetWorkingDirectory(str(root))
    try:
        link.QueryInterface(files.IPersistFile).Save(str(path), True)
    except com.COMError as error:
        raise InputError(f"{path} cannot be written. Check the desktop's permissions.") from error


if __name__ == "__main__":
    try:
        print("Added", add_shortcut(platformdirs.user_desktop_path(), sys.argv[1]))
    except (InputError, OSError) as failure:
        print(explain(failure), file=sys.stderr)
        sys.exit(2)
