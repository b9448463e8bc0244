"""Bring the translation files up to date with the source, and compile them.

python -m tools.translations

New messages appear as unfinished in `app/ui/shell/translations/<language>.ts`. Fill them in, with
Qt Linguist or any editor, and run this again. Where one is no message at all, repeat it as it is.
"""

import ast
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from app.ui.shell.translation import CONTEXT, FOLDER, TEMPLATES

ROOT = Path(__file__).parents[1]
_PACKAGES = ("app", "analysis", "capture", "calibration", "foundation")
# What only a terminal or a file ever shows.
_UNTRANSLATED = (
    *("app/cli", "app/jobs/batch", "app/jobs/cluster", "app/jobs/doctor", "app/jobs/report"),
    *("app/jobs/process", "app/jobs/segment", "app/jobs/limits", "app/jobs/sync"),
    *("app/jobs/shortcut", "app/jobs/support_report", "app/jobs/fault_log"),
    *("app/export/opensim", "app/export/report", "capture/live/drivers/dshow_com"),
    *("app/jobs/calibrate", "app/jobs/people_file", "app/system_libraries"),
    *("app/jobs/fit_image", "app/jobs/workbook"),
    *("app/export/b", "app/export/gltf", "app/export/markers"),
    *("analysis/body/bvh", "analysis/body/retargeting", "analysis/shape/from_scan"),
    *("analysis/gait/measure", "analysis/tracking/confidence", "foundation/tables"),
    *("capture/person_network/sources", "app/api", "app/booth/take_home/server"),
)
_PROSE = re.compile(
    r"^[ ·(“]*[A-Z][a-z]*\b(?![_(]|\.\w)|[ }][a-z]{2,}[ .,:]+[a-z{].*[a-z}.]$"
    r"|^[A-Z\d][A-Z\d°]+[ ,:]+\w|\} (?!px|fps)[a-z]{3,}\)?$|^\{0\}.* [a-z]+ [a-z]+ .*\.$"
)


def messages() -> list[str]:
    """Each literal that reads like words for people, with `{0}`, `{1}`… for its values."""
    paths = (path for package in _PACKAGES for path in sorted((ROOT / package).rglob("*.py")))
    wanted = [p for p in paths if not p.relative_to(ROOT).as_posix().startswith(_UNTRANSLATED)]
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in wanted)
    return list(dict.fromkeys(text for tree in trees for text in _literals(tree)))


def _literals(node: ast.AST, asked: bool = False) -> Iterator[str]:
    """`asked` is inside a call to `tr`, where whatever is found counts."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func)
        if name.startswith(("re.", "logging.", "TypeVar", "ValueError")) or name.endswith(
            ("_run", "execute", "executescript")
        ):
            return
        asked = name == "tr"
    if isinstance(node, ast.JoinedStr | ast.Constant):
        numbers = iter(range(10))
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(
            str(p.value) if isinstance(p, ast.Constant) else f"{{{next(numbers, 9)}}}"
            for p in parts
        )
        if (
            isinstance(getattr(node, "value", ""), str)
            and "\n" not in text
            and re.search("[A-Za-z]{3}|^ [sh]$", text)
            and (asked or _PROSE.search(text))
            and not text.startswith("SELECT")
        ):
            yield text
        for part in parts:
            yield from _literals(part.value) if isinstance(part, ast.FormattedValue) else ()
        return
    seed_source = [getattr(node, name, None) for name in ("annotation", "returns")]
    for child in (child for child in ast.iter_child_nodes(node) if child not in seed_source):
        yield from _literals(child, asked and isinstance(node, ast.Call | ast.IfExp))


def read_catalogue(path: Path) -> dict[str, str]:
    entries = ElementTree.parse(path).iter("message")
    return {entry.findtext("source", ""): entry.findtext("translation", "") for entry in entries}


def write_catalogue(path: Path, entries: dict[str, str]) -> None:
    root = ElementTree.Element("TS", version="2.1", language=path.stem)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    for source, text in entries.items():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = source
        ElementTree.SubElement(
            message, "translation", {} if text else {"type": "unfinished"}
        ).text = text
        message.tail = "\n"
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


def main() -> None:
    compiler = (
        shutil.which("pyside6-lrelease", path=Path(sys.executable).parent) or "pyside6-lrelease"
    )
    for path in FOLDER.glob("*.ts"):
        known = read_catalogue(path)
        entries = {source: known.get(source, "") for source in messages()}
        write_catalogue(path, entries)
        templates = "\n".join(
            source
            for source, text in entries.items()
            if text not in ("", source) and "{0}" in source
        )
        with tempfile.TemporaryDirectory() as scratch:
            write_catalogue(whole := Path(scratch, path.name), {**entries, TEMPLATES: templates})
            subprocess.run([compiler, whole, "-qm", path.with_suffix(".qm")], check=True)


if __name__ == "__main__":
    main()
