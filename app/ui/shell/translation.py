"""Showing our messages in another language, through Qt's translation files.

Most messages are put together far below the window, which has no part in it. So a finished
message is matched against the catalogue's templates, whose `{0}`, `{1}`… stand for its values.
The values, which may be users' own words, are carried over untouched, unless the translation
writes `{1:tr}` for one that is itself a message of ours.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache, partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from app.text.language import use_translator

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
    if (ours := _catalogue(code)) is not None:
        # Qt's own has the words of its dialogs.
        qts = QTranslator()
        qts.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        _installed[code] = [qts]
        QCoreApplication.installTranslator(qts)
        use_translator(ours)


def translators() -> dict[str, Callable[[str], str]]:
    """For each language, whichever the window is in. That one comes first."""
    codes = dict.fromkeys([language_in_use(), *LANGUAGES])
    return {code: partial(_translate_into, code) for code in codes}


def _translate_into(code: str, text: str) -> str:
    return ours(text) if (ours := _catalogue(code)) else text


@cache
def _catalogue(code: str) -> Callable[[str], str] | None:
    """None for English, and for a language that we lack."""
    catalogue = QTranslator()
    if not catalogue.load(str(FOLDER / f"{code}.qm")):
        return None
    return lru_cache(maxsize=2000)(_Matcher(catalogue).translate)


class _Value:
    def __init__(self, text: str, translate: Callable[[str], str]) -> None:
        self._text, self._translate = text, translate

    def __format__(self, spec: str) -> str:
        return self._translate(self._text) if spec == "tr" else self._text


class _Matcher:
    def __init__(self, catalogue: QTranslator) -> None:
        """The template with the most words of its own is tried first."""
        self._catalogue = catalogue
        templates = sorted(
            self._looked_up(TEMPLATES).split("\n"),
            key=lambda text: -len(re.sub(r"\{\d\}", "", text)),
        )
        self._patterns = {
            text: re.compile(re.sub(r"\\\{\d\\\}", "(.*?)", re.escape(text))) for text in templates
        }

    def translate(self, text: str) -> str:
        """Line by line; a line that is unknown as a whole may be several known messages."""
        return "\n".join(self._known(line) or self._in_pieces(line) for line in text.split("\n"))

    def _looked_up(self, text: str) -> str:
        return self._catalogue.translate(CONTEXT, text) or text

    def _known(self, text: str) -> str | None:
        if (exact := self._looked_up(text)) != text:
            return exact
        for template, pattern in self._patterns.items():
            if len(text) < 600 and (values := pattern.fullmatch(text)):
                filled = (_Value(value, self.translate) for value in values.groups())
                return self._looked_up(template).format(*filled)
        return None

    def _in_pieces(self, line: str) -> str:
        for end in _SENTENCE_END.finditer(line):
            if start := self._known(line[: end.start()]):
                return f"{start} {self.translate(line[end.end() :])}"
            if rest := self._known(line[end.end() :]):
                return f"{line[: end.start()]} {rest}"
        return line
