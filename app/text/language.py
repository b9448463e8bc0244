"""Words for people. The window installs the translator; without it they stay in English."""

from collections.abc import Callable

_translators: list[Callable[[str], str]] = []


def tr(text: str) -> str:
    """One of our own messages, with its values filled in, in the language in use."""
    return _translators[0](text) if _translators and text else text


def use_translator(translator: Callable[[str], str] | None) -> None:
    _translators[:] = [translator] if translator else []
