"""Choosing how many people are followed."""

from PySide6.QtWidgets import QComboBox

from analysis.tracking.group import MOST_PEOPLE
from app.ui.widgets.controls import choice


def people_choice() -> QComboBox:
    """Its index is one less than the number."""
    return choice(["One person", *(f"Up to {count} people" for count in range(2, MOST_PEOPLE + 1))])
