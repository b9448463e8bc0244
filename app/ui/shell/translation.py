"""Showing our messages in another language, through Qt's translation files.

Most messages are put together far below the window, which has no part in it. So a finished
message is matched against the catalogue's templates, whose `{0}`, `{1}`… stand for its values.
The values, which may be users' own words, are carried over untouched, unless the translation
writes `{1:tr}` for one that is itself a message of ours.
"""

import re
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from app.text.language import tr, use_translator

LANGUAGES = {"en": "English", "ja": "日本語"}
CONTEXT = "Hullbooth"
# The translation of this entry lists every template, one on each line.
TEMPLATES = "@templates"
FOLDER = Path(__file__).with_name("translations")
_installed: dict[str, list[QTranslator]] = {}
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z“/])")


def language_in_use() -> str:
    return next(iter(_installed), "en")


def install_language(code: str) -> None:
    """An unknown or empty code means the system's language, or failing that English."""
    code = code.lower() if code.lower() in LANGUAGES else QLocale.system().name()[:2]
    for translator in _installed.pop(language_in_use(), []):
        QCoreApplication.removeTranslator(translator)
    use_translator(None)
    ours, qts = QTranslator(), QTranslator()
    if ours.load(str(FOLDER / f"{code}.qm")):
        # Qt's own has the words of its dialogs.
        qts.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        _installed[code] = [ours, qts]
        for translator in (qts, ours):
            QCoreApplication.installTranslator(translator)
        use_translator(lru_cache(maxsize=2000)(_Matcher().translate))


def _looked_up(text: str) -> str:
    return QCoreApplication.translate(CONTEXT, text)


class _Value(str):
    def __format__(self, spec: str) -> str:
        return tr(str(self)) if spec == "tr" else str(self)


class _Matcher:
    def __init__(self) -> None:
        """The template with the most words of its own is tried first."""
        templates = sorted(
            _looked_up(TEMPLATES).split("\n"), key=lambda text: -len(re.sub(r"\{\d\}", "", text))
        )
        self._patterns = {
            text: re.compile(re.sub(r"\\\{\d\\\}", "(.*?)", re.escape(text))) for text in templates
        }

    def translate(self, text: str) -> str:
        """Line by line; a line that is unknown as a whole may be several known messages."""
        return "\n".join(self._known(line) or self._in_pieces(line) for line in text.split("\n"))

    def _known(self, text: str) -> str | None:
        if (exact := _looked_up(text)) != text:
            return exact
        for template, pattern in self._patterns.items():
            if len(text) < 600 and (values := pattern.fullmatch(text)):
                return _looked_up(template).format(*map(_Value, values.groups()))
        return None

    def _in_pieces(self, line: str) -> str:
        for end in _SENTENCE_END.finditer(line):
            if start := self._known(line[: end.start()]):
                return f"{start} {self.translate(line[end.end() :])}"
            if rest := self._known(line[end.end() :]):
                return f"{line[: end.start()]} {rest}"
        return line
